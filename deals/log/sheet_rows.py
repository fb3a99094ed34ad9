"""Read a deal sheet as inputs. Nothing is looked up or stored here."""

import hashlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, tzinfo
from decimal import Decimal
from functools import cache, partial
from zoneinfo import ZoneInfo

from assessor.engine.hours import trade_date
from assessor.engine.inputs import Channel, Kind, Terms
from assessor.engine.methodology import Methodology
from assessor.engine.screening import check_terms
from assessor.tables.dates import Stamp, place
from assessor.tables.files import File
from assessor.tables.layout import fold
from assessor.tables.numbers import is_unit, read_unit, scaled
from assessor.tables.price_units import is_price_unit
from assessor.tables.questions import Undecided, quoted
from deals.log.reported import Reported
from deals.log.sheet_fields import FIELDS, ZONES, Side
from deals.log.sheet_volumes import stated_volume_unit
from deals.sheets.fates import Faults, Reading, Repeat
from deals.sheets.mapping import Mapping
from deals.sheets.reading import open_table, read
from deals.sheets.sheet import Corrections, Sheet, Values

MethodologyFor = Callable[[str, date], Methodology | None]

_NO_STAMP = Stamp(None, None)
_NO_UNIT = ("", 1)


@dataclass(frozen=True, slots=True)
class InputRow:
    row: int
    reported: Reported
    identity: str  # stands in for a blank reference, and is otherwise blank


def read_inputs(
    file: File,
    methodology_for: MethodologyFor,
    mapping: Mapping | None = None,
    *,
    market: str = "",
    source: str = "",
    resolve_market: Callable[[str], str | None] | None = None,
    corrections: Corrections | None = None,
) -> Reading[InputRow]:
    """`market` and `source` are for rows that name none. `resolve_market` gives the code that an alias stands for.

    Raises `Unreadable` if the file as a whole cannot be read.
    """
    given = mapping or Mapping()
    return read(
        lambda: Sheet(open_table(file, FIELDS, given), FIELDS, given, corrections),
        partial(InputBuilder, methodology_for=methodology_for, market=market, source=source, resolve=resolve_market),
        given,
    )


class InputBuilder:
    """Makes one sheet's rows into inputs, in order. It remembers those it has made."""

    def __init__(
        self,
        sheet: Sheet,
        *,
        methodology_for: MethodologyFor,
        market: str = "",
        source: str = "",
        resolve: Callable[[str], str | None] | None = None,
    ) -> None:
        self._notes = sheet.notes
        self._methodology_for = cache(methodology_for)
        self._market, self._source = market, source
        self._symbol = cache(lambda name: ((resolve and resolve(name)) or name.upper()).partition("."))
        self._fold = cache(fold)
        self._units, self._is_price_unit = sheet.units, cache(is_price_unit)
        qualifiers = sheet.match.qualifiers
        self._zones = {name: _zone(sheet, name) for name in ("time", "until")}
        self._volume_unit = read_unit(text) if is_unit(text := qualifiers.get("volume", "")) else _NO_UNIT
        self._titled_unit = stated_volume_unit(sheet)
        self._referenced: dict[tuple[str, date, str], tuple[int, Reported]] = {}
        self._unreferenced: Counter[str] = Counter()

    def __call__(self, row: int, values: Values) -> InputRow:
        faults: dict[str, str] = {}
        code, _, period = self._symbol(values.get("market") or self._market)
        methodology, struck = self._when(code, values)
        source = values.get("source") or self._source
        if not source:
            faults["source"] = "The source is blank."
        if period and values.get("period", period) != period:
            faults["period"] = f"The period is {values['period']}, but the market column says {period}."
        prices = self._prices(row, values, methodology, faults)
        volume, unit = self._volume(values, faults)
        delivery_start, delivery_end = _delivery(values, faults)
        terms = Terms(
            kind=_kind(values, faults),
            time=struck,
            until=self._until(values["until"], struck, methodology, faults) if "until" in values else None,
            period=values.get("period", period),
            price=prices["price"],
            pricing=values.get("pricing"),
            against=values.get("against", ""),
            spread_period=values.get("spread_period", ""),
            fixed_share=values.get("fixed_share"),
            floating_premium=prices.get("floating_premium"),
            volume=volume,
            unit=unit,
            delivery_start=delivery_start,
            delivery_end=delivery_end,
            flags=values.get("flags", frozenset()),
            channel=values.get("channel", Channel.SHEET),
        )
        if faults := check_terms(methodology, terms) | faults:
            raise Faults(_by_column(faults, values))
        buyer, seller = self._parties(values, source)
        reference = values.get("reference", "")
        reported = Reported(market=code, terms=terms, source=source, buyer=buyer, seller=seller, reference=reference)
        return InputRow(row, reported, self._identify(row, reported, methodology))

    def _when(self, code: str, values: Values) -> tuple[Methodology, datetime]:
        day, clock = _day_and_clock(values)
        methodology = self._methodology(code, day)
        try:
            struck = place(day, clock, self._zones["time"] or methodology.tz)
        except ValueError as error:
            raise Faults({"time" if "time" in values else "date": str(error)}) from None
        if clock.tzinfo or self._zones["time"]:
            methodology = self._methodology(code, struck.astimezone(methodology.tz).date())
        return methodology, struck

    def _methodology(self, code: str, day: date) -> Methodology:
        if not code:
            raise Faults({"market": "The market is blank."})
        if (methodology := self._methodology_for(code, day)) is None:
            cause = f"{quoted(code)} is not a known market on {day}. Translate it in the mapping, or leave it out."
            raise Faults({"market": cause})
        if methodology.log_market not in ("", code):
            raise Faults({"market": f"{code} has no log of its own. Its deals go under {methodology.log_market}."})
        return methodology

    def _until(self, stamp: Stamp, struck: datetime, rules: Methodology, faults: dict[str, str]) -> datetime | None:
        zone = self._zones["until"] or self._zones["time"] or rules.tz
        try:
            if stamp.clock is None:
                raise ValueError("It has no time of day.")
            return place(stamp.day or struck.astimezone(zone).date(), stamp.clock, zone)
        except ValueError as error:
            faults["until"] = str(error)
            return None

    def _prices(self, row: int, values: Values, methodology: Methodology, faults: dict[str, str]) -> dict[str, Decimal]:
        """In the market's unit. The unit column is the volume's, unless it names money."""
        beside = {"currency": values["currency"]} if "currency" in values else {}
        if "unit" in values and self._is_price_unit(values["unit"][0]):
            beside["unit"] = values.pop("unit")[0]
        prices, marks = {}, tuple(beside.values())
        for name in ("price", "floating_premium") if "floating_premium" in values else ("price",):
            try:
                prices[name] = self._units.convert(
                    name, values[name], methodology.unit, row=row, beside=marks, like=("price",)
                )
            except Undecided:
                raise
            except ValueError as error:
                prices[name], faults[next(iter(beside), name)] = values[name].number, str(error)
        return prices

    def _volume(self, values: Values, faults: dict[str, str]) -> tuple[Decimal | None, str]:
        """The cell, the unit column and the heading may each give a unit or a multiple. They must agree."""
        if "volume" not in values:
            return None, ""
        volume = values["volume"]
        if self._titled_unit and not volume.unit and "unit" not in values and self._volume_unit == _NO_UNIT:
            if is_unit(self._titled_unit):
                values["unit"] = read_unit(self._titled_unit)
            else:
                faults["volume"] = (
                    f"The volumes are in {quoted(self._titled_unit)}, whose size is not certain. "
                    "Give the unit, such as kb, as a constant of the mapping."
                )
        if "unit" not in values and self._volume_unit == _NO_UNIT:
            return scaled(volume.number, volume.scale), volume.unit
        said = [values.get("unit", _NO_UNIT), self._volume_unit]
        units = {volume.unit, *(unit for unit, _ in said)} - {""}
        scales = {volume.scale, *(scale for _, scale in said)} - {1}
        if len(units) > 1:
            faults["volume"] = f"The volume is given in both {' and '.join(sorted(units))}."
        elif scales and volume.unit and volume.scale == 1:
            faults["volume"] = f"The volume is given in both {volume.unit} and thousands."
        return scaled(volume.number, max(scales, default=1)), min(units, default="")

    def _parties(self, values: Values, source: str) -> tuple[str, str]:
        buyer, seller = values.get("buyer", ""), values.get("seller", "")
        other = values.get("counterparty")
        if not other or (buyer and seller):
            return buyer, seller
        if buyer or seller:
            return buyer or other, seller or other
        side = values.get("side") or values.get("kind")
        if side in (Side.BUY, Side.SELL):
            return (source, other) if side is Side.BUY else (other, source)
        if side in (Side.BID, Side.OFFER):
            return (other, "") if side == Side.BID else ("", other)
        self._notes["Where a row names a counterparty and no side, the buyer and seller were left blank."] = None
        return "", ""

    def _identify(self, row: int, reported: Reported, methodology: Methodology) -> str:
        if not reported.reference:
            content = self._content(reported, methodology)
            digest = hashlib.sha256(content.encode()).hexdigest()[:32]
            self._unreferenced[digest] += 1
            return f"{digest}-{self._unreferenced[digest]}"
        key = self._fold(reported.source), trade_date(methodology, reported.terms), reported.reference
        first, earlier = self._referenced.setdefault(key, (row, reported))
        if first == row:
            return ""
        if self._content(earlier, methodology) == self._content(reported, methodology):
            raise Repeat(first)
        raise Faults({"reference": f"Row {first} has the same source, trade date and reference, but other terms."})

    def _content(self, reported: Reported, methodology: Methodology) -> str:
        """Stored identities rest on this text, so it must never change for the same row. It leaves out whatever
        saving the file again could alter, and names each part so that a new field, while blank, changes nothing."""
        terms = reported.terms
        parts = {
            "market": reported.market,
            "source": self._fold(reported.source),
            "buyer": self._fold(reported.buyer),
            "seller": self._fold(reported.seller),
            "kind": terms.kind,
            "time": terms.time.astimezone(UTC),
            "until": terms.until and terms.until.astimezone(UTC),
            "period": terms.period,
            "price": _bare(terms.price),
            "pricing": terms.pricing,
            "against": terms.against,
            "spread_period": terms.spread_period,
            "fixed_share": _bare(terms.fixed_share),
            "floating_premium": _bare(terms.floating_premium),
            "volume": _bare(terms.volume),
            "unit": "" if terms.unit.lower() == methodology.volume_unit.lower() else terms.unit,
            "delivery_start": terms.delivery_start,
            "delivery_end": terms.delivery_end,
            "flags": " ".join(sorted(terms.flags)),
        }
        return "\n".join([f"{name}={part}" for name, part in parts.items() if part])


def _zone(sheet: Sheet, field: str) -> tzinfo | None:
    qualifiers = sheet.match.qualifiers
    headed = qualifiers.get(field) or (qualifiers.get("date", "") if field == "time" else "")
    name = sheet.mapping.zone or ZONES.get(fold(headed))
    return ZoneInfo(name) if name else None


def _day_and_clock(values: Values) -> tuple[date, time]:
    timed, dated = values.get("time", _NO_STAMP), values.get("date", _NO_STAMP)
    day = timed.day or dated.day
    clock = timed.clock or (None if dated.clock == time.min else dated.clock)
    if dated.day and dated.day != day:
        raise Faults({"time": f"The time is on {day}, but the trade date is {dated.day}."})
    if day is None:
        raise Faults({"date" if "date" in values else "time": "The time has no date."})
    if clock is None:
        raise Faults({"time" if "time" in values else "date": "The date has no time of day."})
    return day, clock


def _kind(values: Values, faults: dict[str, str]) -> Kind:
    side, kind = values.get("side"), values.get("kind")
    if side not in (Side.BID, Side.OFFER):
        return kind or Kind.DEAL
    if kind in (Kind.BID, Kind.OFFER) and kind != side:
        faults["side"] = f"The side is {side}, but the kind is {kind}."
    return kind or Kind(side)


def _delivery(values: Values, faults: dict[str, str]) -> tuple[date | None, date | None]:
    first, last = values.get("delivery", (None, None))
    start, end = values.get("delivery_start", first), values.get("delivery_end", last)
    if first and not (first <= start <= last and first <= end <= last):
        faults["delivery"] = f"The delivery does not agree with its start and end, {start} and {end}."
    return start, end


def _by_column(faults: dict[str, str], values: Values) -> dict[str, str]:
    """Point a fault in a delivery date at the one column that gave both."""
    merged = {"delivery_start", "delivery_end"} - values.keys() if "delivery" in values else set()
    return {"delivery" if name in merged else name: cause for name, cause in faults.items()}


def _bare(number: Decimal | None) -> str:
    return "" if number is None else f"{number.normalize():f}"
