"""Which unit each price of a file is in, from all that the file says.

A cell, a unit column and a heading speak for their own prices, and must agree. Where they leave the unit open, the
section's title speaks, and then the file's titles and footnotes. A unit seen anywhere else raises a question.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from assessor.tables.layout import Header
from assessor.tables.numbers import Amount
from assessor.tables.price_units import HUNDREDTH, StatedUnit, find_unit, find_units, unit_in_a_column, without_unit
from assessor.tables.questions import Choice, Question, Topic, Undecided, quoted
from deals.sheets.price_units import Converter, Unclear, as_it_stands, converter, factor, is_a_rate, kept_in, readings

Units = tuple[StatedUnit, ...]

_LONGEST_REMARK = 400
_OF_A_COST = re.compile(
    r"(?:(?!price).)*?\b(?:commissions?|brokerage|fees?|freight|tariffs?|demurrage|tax(?:es)?|payments?|invoices?)"
    r"(?:\s*[:(]|\s+(?:is|are|in|of|at|rates?|charged|payable)\b)",
    re.IGNORECASE,
)
_SENTENCES = re.compile(r";|(?<=[a-z]{2})\. (?=[A-Z])")
_IN_THE_PRICES_UNIT = re.compile(r"|(net |daily )?(change|chg)|open|(prior|prev|previous)( \w+)?")
_IN_POINTS = re.compile(r"(marked|mentions) (points|pts)\b")


class PriceUnits:
    def __init__(self, header: Header, indexes: dict[str, int], answers: dict[str, str], notes: dict[str, None]):
        self._header, self._indexes, self._answers, self._notes = header, indexes, answers, notes
        self._remarks: list[StatedUnit] = []
        self._hints: dict[str, list[StatedUnit]] = defaultdict(list)  # by field; blank for all
        self._sections: dict[int, Units] = {}
        self._changes: list[int] = []  # the rows of section titles, if any of them states a unit
        self._converters: dict[object, Converter] = {}

    def remark(self, text: str) -> None:
        """A footnote, or the worksheet's name."""
        self._remarks += self._of_prices(text)

    def section(self, row: int, text: str) -> None:
        self._sections[row] = find_units(text)
        if self._changes or self._sections[row]:
            self._changes = sorted(self._sections)

    def hint(self, texts: Iterable[str], field: str = "") -> None:
        """Cells that do not speak for every price: those of a column that is not read, or of some rows only."""
        self._hints[field] += {
            unit: None
            for text in texts
            for unit in find_units(text)
            if unit.is_whole or (not field and not unit.per and text.lower() in ("dollars", "cents"))
        }

    def _of_prices(self, text: str) -> Units:
        """The unit in `Brokerage is charged in $/gal` is at most a hint."""
        sentences = _SENTENCES.split(text[:_LONGEST_REMARK])
        self.hint(filter(_OF_A_COST.match, sentences))
        return find_units(";".join(each for each in sentences if not _OF_A_COST.match(each)))

    @property
    def vary_by_section(self) -> bool:
        return bool(self._changes)

    def convert(
        self,
        name: str,
        amount: Amount,
        unit: str,
        *,
        row: int = 0,
        beside: Sequence[str] = (),
        like: Sequence[str] = (),
    ) -> Decimal:
        """The field's price in `unit`. `beside` is what the row's unit and currency columns hold, and `like` are the
        fields whose headings also speak for this one. Raises `Undecided`, or `ValueError` with the row's fault."""
        section = bisect_left(self._changes, row) if self._changes else 0
        key = name, amount.currency, unit, section, *beside
        if key not in self._converters:
            self._converters[key] = self._converter(name, unit, section, [amount.currency, *beside], like)
        return self._converters[key](amount.number)

    def stated(self, name: str, unit: str, *, beside: Sequence[str] = ()) -> StatedUnit | None:
        """What the file plainly says of the field, for a check on a mapping that converts by itself."""
        try:
            stated = self._settled(name, unit, 0, beside, ())
        except ValueError:
            return None
        return stated if stated and (stated.is_whole or stated.worth == HUNDREDTH) else None

    def _converter(self, name: str, unit: str, section: int, marks: Sequence[str], like: Sequence[str]) -> Converter:
        try:
            stated = self._settled(name, unit, section, marks, like)
            if unit in self._answers and not (stated and (stated.is_whole or self._gainsays_answer(stated, unit))):
                raise Unclear
            convert = converter(stated, unit) if stated else as_it_stands
        except Unclear as doubt:
            stated = self._answer(name, unit, str(doubt))
            convert = converter(stated, unit) if stated else as_it_stands
        if stated and convert is not as_it_stands:
            self._notes[f"Prices in {stated.text}{self._column(name)} were converted to {unit}."] = None
        return convert

    def _gainsays_answer(self, stated: StatedUnit, unit: str) -> bool:
        """A price marked as cents is in cents, though the mapping says that unmarked ones are in dollars."""
        answer, own = find_unit(self._answers[unit]), kept_in(unit)
        return bool(answer and own and answer.per == own.per and stated.worth == own.worth == HUNDREDTH)

    def _settled(
        self, name: str, unit: str, section: int, marks: Sequence[str], like: Sequence[str]
    ) -> StatedUnit | None:
        own = kept_in(unit)
        in_row = [_in_a_row(mark) for mark in marks if mark and (own or mark != unit)]
        said = _merged([*self._in_heading(name, unit), *in_row])
        if (said and said.is_whole) or own is None or is_a_rate(own):
            return said
        if said and said.currencies and own.currencies and not said.currencies & own.currencies:
            return said
        siblings = tuple(each for other in like for each in self._in_heading(other, unit))
        of_section = self._sections[self._changes[section - 1]] if section else ()
        if wider := siblings or of_section or (*self._in_titles(name), *self._remarks):
            try:
                return _merged([*filter(None, [said]), _fitting(wider, unit)])
            except ValueError as error:
                raise Unclear(str(error)) from None
        if said and said.worth == own.worth == HUNDREDTH:
            return said
        elsewhere = [*self._hints[""], *self._hints[name], *(it for units in self._sections.values() for it in units)]
        elsewhere += [each for each in self._over_neighbours(name) if each.is_whole and each.per == own.per]
        elsewhere += [
            each for other in self._indexes if _may_share(name, other) for each in self._in_heading(other, "")
        ]
        if elsewhere and factor(seen := _fitting(elsewhere, unit), unit) != 1:
            raise Unclear(f"The file mentions {seen.text}, but these prices have no unit and are kept in {unit}.")
        return said

    def _in_heading(self, name: str, unit: str) -> Units:
        if (index := self._indexes.get(name)) is None:
            return ()
        texts = self._header.headings[index], *self._header.units[index : index + 1]
        found = [find_units(text) for text in texts]
        return tuple(_fitting(units, unit) if len(units) > 1 and unit else units[0] for units in found if units)

    def _over_neighbours(self, name: str) -> Iterator[StatedUnit]:
        """The units of other series' columns, and of such columns as Change."""
        read = {index for other, index in self._indexes.items() if other not in (name, "volume")}
        for index, heading in enumerate(self._header.headings):
            if index in read or _IN_THE_PRICES_UNIT.fullmatch(without_unit(heading)):
                for text in (heading, *self._header.units[index : index + 1]):
                    yield from find_units(text)

    def _in_titles(self, name: str) -> Units:
        """A row above the header with a unit over each of several columns speaks for each column apart."""
        found: list[StatedUnit] = []
        for cells in self._header.titles:
            units = [self._of_prices(cell) for cell in cells]
            if sum(map(bool, units)) > 1 and name in self._indexes:
                over = [index for index, cell in enumerate(cells[: self._indexes[name] + 1]) if cell]
                units = [units[over[-1]]] if over else []
            found += [unit for each in units for unit in each]
        return tuple(found)

    def _answer(self, name: str, unit: str, doubt: str) -> StatedUnit | None:
        if unit not in self._answers:
            choices = tuple(
                Choice(each, f"{each}, as they stand" if each == unit else f"{each}, to be converted")
                for each in ["points/gal"] * bool(unit == "cts/gal" and _IN_POINTS.search(doubt)) + readings(unit)
            )
            text = f"{doubt} Which unit are the prices{self._column(name)} written in?"
            raise Undecided(Question(Topic.UNIT, text, choices, unit))
        return None if self._answers[unit] == unit else find_unit(self._answers[unit])

    def _column(self, name: str) -> str:
        return f" of column {self._header.label(self._indexes[name])}" if name in self._indexes else ""


def _may_share(name: str, other: str) -> bool:
    """Two series' columns have nothing to do with each other, but a differential's has with the price's."""
    return name != other and name.islower() and other != "volume"


def _in_a_row(text: str) -> StatedUnit:
    if stated := unit_in_a_column(text):
        return stated
    raise Unclear(f"{quoted(text)} is not a unit that is known here.")


def _fitting(units: Sequence[StatedUnit], unit: str) -> StatedUnit:
    """Of `crude in $/bbl, products in $/gal`, the one by the desk's own quantity."""
    own = kept_in(unit)
    whole = [each for each in units if each.is_whole]
    fitting = [each for each in whole if own and each.per == own.per] if whole else list(units)
    if len({(each.worth, each.count) for each in fitting}) != 1:
        texts = " and ".join(dict.fromkeys(each.text for each in whole or units))
        raise Unclear(f"The file mentions {texts}, and the prices are kept in {unit}.")
    try:
        factor(merged := _merged(fitting) or fitting[0], unit)
    except ValueError:
        raise Unclear(f"The file mentions {fitting[0].text}, and the prices are kept in {unit}.") from None
    return merged


def _merged(units: Sequence[StatedUnit]) -> StatedUnit | None:
    """`USD` in one column and `gal` in another make `USD/gal`."""
    if len(units) < 2:
        return units[0] if units else None
    fullest = max(units, key=lambda each: (each.is_whole, not each.is_code, each.worth is not None))
    worths = {each.worth for each in units if not each.is_code} - {None} or {each.worth for each in units} - {None}
    quantities = {(each.per, each.count) for each in units if each.per}
    named = [each.currencies for each in units if each.currencies]
    currencies = frozenset.intersection(*named) if named else frozenset()
    texts = list(dict.fromkeys(each.text for each in units))
    if len(worths) > 1 or len(quantities) > 1 or (named and not currencies):
        is_a_sign = all(each is fullest or not each.per for each in units) and bool(currencies or not named)
        raise (Unclear if is_a_sign else ValueError)(f"The price is marked both {' and '.join(texts)}.")
    per, count = min(quantities, default=("", 1))
    text = fullest.text if fullest.is_whole else " ".join(texts)
    return replace(fullest, text=text, currencies=currencies, worth=next(iter(worths), None), per=per, count=count)
