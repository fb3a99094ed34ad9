"""Working a formula out for one period, and noting each price and constant that goes into it."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal, DecimalException

from assessor.engine.arithmetic import LARGEST, mean, to_step
from assessor.engine.errors import EngineError
from assessor.engine.formulas.currencies import pair_of, rate_symbol
from assessor.engine.formulas.exchange import exchange_rate
from assessor.engine.formulas.parser import FURTHEST_BACK, parse_formula
from assessor.engine.formulas.syntax import Conversion, Name, Node, Number, Operation, Price
from assessor.engine.lookups import NoPrice
from assessor.engine.months import DAY, month_end
from assessor.engine.periods import Period
from assessor.engine.prices import KnownPrice
from assessor.engine.proposal import Proposal
from assessor.engine.schema.fields import in_period
from assessor.engine.schema.formulas import Working, constant_on
from assessor.engine.sitting import Sitting
from assessor.engine.units import PriceUnit, rescale
from assessor.engine.wording import day_name, figure, listed

_ARITHMETIC: dict[str, Callable[..., Decimal | bool]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "min": min,
    "max": max,
    "abs": abs,
    "round": to_step,
    "mean": lambda *values: mean(values),
}


class Calculator:
    def __init__(self, sitting: Sitting, period: Period, workings: Iterable[Working] = ()) -> None:
        self._sitting = sitting
        self._period = period
        self._workings = {working.name: working.formula for working in workings}
        self._worked: dict[str, Decimal | NoPrice] = {}
        self._steps: list[str] = []
        self._warnings: list[str] = []
        self._disclosures: list[str] = []
        self._symbols: set[str] = set()

    def values(self, *formulas: str) -> list[Decimal]:
        """Raises one NoPrice for everything that the formulas lack."""
        try:
            values = self._each(map(parse_formula, formulas))
        except DecimalException:
            raise NoPrice("The formula has no value today: it divides by zero or takes an impossible power.") from None
        if any(abs(value) >= LARGEST for value in values):
            raise NoPrice("The formula gives a number too large to be a price.")
        return values

    def noted(self, proposal: Proposal) -> Proposal:
        """The proposal, with what was read put before its own steps."""
        reads = [f"It reads {listed(sorted(self._symbols))}."] if self._symbols else []
        return replace(
            proposal,
            steps=(*dict.fromkeys(self._steps), *proposal.steps),
            warnings=(*dict.fromkeys(self._warnings), *proposal.warnings),
            disclosures=(*reads, *dict.fromkeys(self._disclosures), *proposal.disclosures),
        )

    def _each(self, nodes: Iterable[Node]) -> list[Decimal]:
        values, lacking = [], []
        for node in nodes:
            try:
                values.append(self._value(node))
            except NoPrice as no_price:
                lacking.append(no_price)
        if lacking:
            raise NoPrice.together(lacking)
        return values

    def _value(self, node: Node) -> Decimal:
        match node:
            case Number():
                return node.value
            case Name():
                return self._working(node.name) if node.name in self._workings else self._constant(node.name)
            case Price():
                pair = pair_of(node.symbol)
                return (
                    self._rate(*pair)
                    if pair and node.is_today and not node.calendar
                    else self._figure(node, self._known(node))
                )
            case Conversion():
                return self._converted(node)
            case Operation():
                return self._operation(node)

    def _operation(self, node: Operation) -> Decimal:
        day = self._sitting.day
        match node.name, node.operands:
            case "if", (condition, then, otherwise):
                return self._value(then if self._value(condition) else otherwise)
            case "days_within", (Price() as price, first, last):
                return self._days_within(price, *self._each((first, last)))
            case "latest", (Price() as price, days):
                return self._figure(price, self._latest_since(price, self._days_ago(days)))
            case "ago", (Price() as price, days):
                return self._figure(price, self._as_of(price, self._days_ago(days)))
            case name, ():
                of_the_day = {"day": day.day, "weekday": day.isoweekday(), "month": day.month}
                return Decimal(month_end(day).day if name == "days_in_month" else of_the_day[name])
        return Decimal(_ARITHMETIC[node.name](*self._each(node.operands)))

    def _working(self, name: str) -> Decimal:
        if name not in self._worked:
            try:
                self._worked[name] = value = self._value(parse_formula(self._workings[name]))
                if abs(value) >= LARGEST:
                    raise NoPrice(f"The working {name} gives a number too large to be part of a price.")
                self._steps.append(f"{name} = {in_period(self._workings[name], self._period.code)} = {figure(value)}")
            except NoPrice as no_price:
                self._worked[name] = no_price
        worked = self._worked[name]
        if isinstance(worked, NoPrice):
            raise worked
        return worked

    def _constant(self, name: str) -> Decimal:
        day = self._sitting.day
        constant = constant_on(self._sitting.methodology.constants, name, day)
        if constant is None or constant.value is None:
            raise NoPrice(f"The desk must set the constant {name} for {day_name(day)} in the methodology.")
        self._steps.append(f"{name} is {constant.shown}.")
        if constant.year is not None and constant.year != day.year:
            self._flag(f"The constant {name} is the one for {constant.year}; none is set for {day.year}.")
        if constant.estimate:
            self._disclosures.append(f"The constant {name} is an estimate.")
        return constant.value

    def _known(self, node: Price) -> KnownPrice:
        sitting, symbol = self._sitting, in_period(node.symbol, self._period.code)
        falls_back = node.or_latest and not sitting.lookups.on(symbol, sitting.day)
        if falls_back and (latest := sitting.lookups.before(symbol, sitting.day)):
            self._flag(f"{symbol} has no price today, so its latest, of {day_name(latest.date)}, is used.")
            return latest
        calendar = node.calendar or sitting.methodology.calendar
        day = node.on or sitting.almanac.shift(calendar, sitting.day, -node.days_back)
        if node.calendar and not sitting.almanac.is_open(calendar, day):
            day = sitting.almanac.previous_open(calendar, day)
            self._flag(f"{symbol} is not published on this holiday, so its price of {day_name(day)} is used.")
        if day > sitting.day:
            raise NoPrice(f"The formula reads {symbol} on {day_name(day)}, which is after the day assessed.")
        return sitting.lookups.need(symbol, day)

    def _days_ago(self, days: Node) -> date:
        count = self._value(days)
        if count % 1 or not 0 <= count <= FURTHEST_BACK:
            raise NoPrice(f"The formula looks {figure(count)} days back. It can go 0 to {FURTHEST_BACK} whole days.")
        return self._sitting.day - DAY * int(count)

    def _latest_since(self, node: Price, first: date) -> KnownPrice:
        price = self._known(node)
        if price.date < first:
            raise NoPrice(f"{price.symbol} has had no price since {day_name(price.date)}, which is too long ago.")
        return price

    def _as_of(self, node: Price, day: date) -> KnownPrice:
        sitting = self._sitting
        if day == sitting.day:
            raise NoPrice("The formula asks ago() for no days ago. It reads only earlier days.")
        last_open = sitting.almanac.previous_open(sitting.methodology.calendar, day + DAY)
        return sitting.lookups.need(in_period(node.symbol, self._period.code), last_open)

    def _figure(self, node: Price, price: KnownPrice) -> Decimal:
        value: Decimal | None = getattr(price, node.figure)
        words = node.figure.replace("_", " ")
        if value is None:
            raise NoPrice(f"{price.symbol} has no {words} on {day_name(price.date)}.")
        self._symbols.add(price.symbol)
        what = price.symbol if price.low == price.high == value else f"The {words} of {price.symbol}"
        self._steps.append(f"{what}{self._dated(price.date)} is {value:f}.")
        return value

    def _days_within(self, node: Price, first: Decimal, last: Decimal) -> Decimal:
        price, day = self._known(node), self._sitting.day
        if not (price.delivery_start and price.delivery_end):
            raise NoPrice(f"{price.symbol} has no delivery dates on {day_name(price.date)}.")
        start, end = Decimal((price.delivery_start - day).days), Decimal((price.delivery_end - day).days)
        return max(min(end, last) - max(start, first) + 1, Decimal(0))

    def _rate(self, base: str, quote: str) -> Decimal:
        rate = exchange_rate(self._sitting, base, quote)
        self._steps.append(f"{rate_symbol(base, quote)} is {figure(rate.value)}.")
        self._symbols.add(rate_symbol(base, quote))
        if rate.note:
            self._flag(rate.note)
        return rate.value

    def _converted(self, node: Conversion) -> Decimal:
        given, wanted = PriceUnit.parse(node.unit), PriceUnit.parse(node.to)
        same = given.currency == wanted.currency
        rate = Number(Decimal(1)) if same else Price(rate_symbol(given.currency, wanted.currency))
        price, factor = self._each((node.price, rate))
        try:
            return rescale(price * factor, given, wanted, self._sitting.methodology.barrels_per_tonne)
        except EngineError as error:
            raise NoPrice(str(error)) from None

    def _flag(self, sentence: str) -> None:
        """Tell both the supervisor and the subscribers."""
        self._warnings.append(sentence)
        self._disclosures.append(sentence)

    def _dated(self, day: date) -> str:
        return "" if day == self._sitting.day else f" on {day_name(day)}"
