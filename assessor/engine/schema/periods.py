"""The rules by which delivery periods follow the date."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, model_validator

from assessor.engine.schema.fields import Code, DayOfYear, Days, Part, PeriodCode, Symbol, Text

Ahead = Annotated[StrictInt, Field(ge=-12, le=120)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Contract = Literal["NYMEX-CL", "NYMEX-RB", "NYMEX-HO", "NYMEX-NG", "ICE-GASOIL", "ICE-BRENT"]


class DayOfMonthRoll(Part):
    rule: Literal["day-of-month"]
    day: Annotated[StrictInt, Field(ge=2, le=28)]
    february_day: Annotated[StrictInt, Field(ge=2, le=28)] | None = None


class MonthEndRoll(Part):
    """So many days before the month's last day, or open days before its last open day."""

    rule: Literal["days-before-month-end", "business-days-before-month-end"]
    days: Annotated[StrictInt, Field(ge=0, le=20)]


class WindowRoll(Part):
    """Once `days` days of a delivery window that ends `last` days forward fall in the next month."""

    rule: Literal["window-in-next-month"]
    last: Annotated[StrictInt, Field(ge=1, le=90)]
    days: Annotated[StrictInt, Field(ge=1, le=28)]


class ExpiryRoll(Part):
    rule: Literal["futures-expiry"]
    contract: Contract
    days_after: Annotated[StrictInt, Field(ge=-10, le=1)] = 1  # 0 rolls on the last trading day itself


Roll = Annotated[DayOfMonthRoll | MonthEndRoll | WindowRoll | ExpiryRoll, Field(discriminator="rule")]


class _Period(Part):
    code: PeriodCode = ""
    name: str = ""
    over: Symbol | None = None  # its own reference, where that differs from the market's


class Undated(_Period):
    kind: Literal["undated"]


class _Forward(Part):
    first: Days
    last: Days

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last < self.first:
            raise ValueError("last is before first")
        return self


class WeekdayWindow(_Forward):
    weekday: Weekday


class DaysForward(_Forward, _Period):
    kind: Literal["days"]
    business_days: bool = False
    by_weekday: tuple[WeekdayWindow, ...] = ()


class HalfMonth(_Period):
    kind: Literal["half-month"]
    ahead: Ahead = 0
    lead_days: Days = 0  # counted from the half-month that holds the day this far forward


class Month(_Period):
    kind: Literal["month"]
    ahead: Ahead = 0
    roll: Roll | None = None  # None rolls as the calendar month turns
    months: tuple[Annotated[StrictInt, Field(ge=1, le=12)], ...] = ()  # the first of these from `ahead` on
    balance: bool = False  # only the days that are left


class Quarter(_Period):
    kind: Literal["quarter"]
    ahead: Ahead = 0
    roll: Roll | None = None


class Year(_Period):
    """A calendar year of delivery, or a vintage, which says nothing of when it is delivered."""

    kind: Literal["year", "vintage"]
    ahead: Ahead = 0
    rolls_on: DayOfYear = "01-01"


class _Scheduled(_Period):
    schedule: Code
    ahead: Annotated[StrictInt, Field(ge=0, le=24)] = 0
    cycles_a_month: Annotated[StrictInt, Field(ge=1, le=10)] = 6  # for the nominal cycles
    trades_into_days: Annotated[StrictInt, Field(ge=0, le=27)] = 0  # a nominal cycle trades for its first so many days


class PipelineCycle(_Scheduled):
    kind: Literal["cycle"]


class RatableMonth(_Scheduled):
    kind: Literal["ratable"]
    trades_until: Literal["first-cycle", "last-cycle"] = "first-cycle"


PeriodRule = Undated | DaysForward | HalfMonth | Month | Quarter | Year | PipelineCycle | RatableMonth


def _spell_out_runs(rules: Any) -> Any:
    """`{code = "M", count = 3}` stands for M1, M2 and M3, each one further ahead."""
    if not isinstance(rules, list | tuple):
        return rules
    spelled = []
    for rule in rules:
        if not isinstance(rule, dict) or "count" not in rule:
            spelled.append(rule)
            continue
        shared = dict(rule)
        count, ahead = shared.pop("count"), shared.get("ahead", 0)
        if type(count) is not int or type(ahead) is not int or not 1 <= count <= 120:
            raise ValueError("count must be a whole number from 1 to 120, and ahead a whole number")
        spelled += [shared | {"code": f"{rule.get('code', '')}{n + 1}", "ahead": ahead + n} for n in range(count)]
    return spelled


def _distinct(rules: tuple[PeriodRule, ...]) -> tuple[PeriodRule, ...]:
    codes = [rule.code for rule in rules]
    if not codes:
        raise ValueError("needs at least one period")
    if len(set(codes)) < len(codes) or (len(codes) > 1 and "" in codes):
        raise ValueError("each of several periods needs a code of its own")
    return rules


PeriodRules = Annotated[
    tuple[Annotated[PeriodRule, Field(discriminator="kind")], ...],
    BeforeValidator(_spell_out_runs),
    AfterValidator(_distinct),
]


class MonthlyDay(Part):
    """The one day of a month on which a market publishes: its first or last open day, or one set by an expiry."""

    day: Literal["first", "last", "expiry"]
    contract: Contract | None = None
    days_before: Annotated[StrictInt, Field(ge=0, le=10)] = 0  # open days before the contract's last trading day

    @model_validator(mode="after")
    def _expiry_names_its_contract(self) -> Self:
        if (self.day == "expiry") != bool(self.contract) or (self.days_before and not self.contract):
            raise ValueError("expiry needs a contract, and only it takes a contract or days_before")
        return self


class Season(Part):
    """Part of every year, ends included. It may run over the new year."""

    first: DayOfYear
    last: DayOfYear

    def holds(self, month: int, day: int) -> bool:
        today = f"{month:02}-{day:02}"
        last = "02-29" if self.last == "02-28" else self.last
        if self.first <= last:
            return self.first <= today <= last
        return today >= self.first or today <= last


class Grade(Season):
    """The specification of deliveries that start in a season."""

    name: Text
