"""How a deal sheet's rows are checked against the log and stored in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from django.db.models import Exists, Model, OuterRef, Q

from assessor.engine.methodology import Methodology
from assessor.markets import locks
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market, Report
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.refusals import Forbidden, Invalid
from assessor.tables.files import File, open_tables
from assessor.tables.table import Table
from deals.log.actions import changes, store, store_revision
from deals.log.clerk import Clerk, markets_named
from deals.log.models import Input
from deals.log.sheet_fields import FIELDS
from deals.log.sheet_rows import InputRow, read_inputs
from deals.log.uploads import implausible, resent
from deals.log.uploads.reconciliation import Reconciliation, reconcile
from deals.log.uploads.resent import Amendment
from deals.references.exchanges import refuse_settlements
from deals.sheets import progress, remembered
from deals.sheets.fates import Reading
from deals.sheets.fields import Field
from deals.sheets.kinds import Assent, Kind, Line, Sifting
from deals.sheets.mapping import Mapping
from deals.sheets.models import Intake, Purpose
from deals.sheets.sheet import Corrections
from deals.sources.models import Source, SourceRole, Vetting, fold

_BATCH = 10_000
_FEW_MARKETS = 20  # for a sheet that names more, the rules of all are fetched at once


@dataclass(kw_only=True)
class DealSifting(Sifting[Input | Amendment]):
    unknown_companies: dict[str, str] = field(default_factory=dict)  # the folded name, to the name as first written
    unknown_sources: dict[str, str] = field(default_factory=dict)
    unknown_products: dict[str, str] = field(default_factory=dict)
    reconciliation: Reconciliation | None = None


class DealSheets(Kind[InputRow, Input | Amendment]):
    purpose, noun, route = Purpose.INPUTS, "input", "deal-upload"
    figures = ("price", "volume")
    defaults = ("market", "source")

    def require_uploader(self, user: User) -> None:
        if not reports_for(user, Right.ASSESS).exists():
            raise Forbidden("not_assessor", "Only an editor with a grant for a report can upload deals.")

    def fields(self, mapping: Mapping) -> Sequence[Field]:
        return FIELDS

    def table(self, file: File, mapping: Mapping) -> Table:
        refuse_settlements(file, mapping)
        return super().table(file, mapping)

    def read(
        self, file: File, mapping: Mapping, corrections: Corrections, defaults: dict[str, str]
    ) -> Reading[InputRow]:
        markets = Market.objects.in_bulk(field_name="code")
        rulebooks: dict[str, Rulebook] = {}

        def methodology_for(code: str, day: date) -> Methodology | None:
            if code not in markets:
                return None
            if code not in rulebooks:
                wanted = [code] if len(rulebooks) < _FEW_MARKETS else list(markets)
                rulebooks.update(dict.fromkeys(wanted, Rulebook(markets[each] for each in wanted)))
            return rulebooks[code].rules_on(markets[code], day)

        market, source = defaults.get("market", ""), defaults.get("source", "")
        aliases, used = remembered.products(source or mapping.constants.get("source", "")), {}

        def resolve(name: str) -> str | None:
            if locks.code_of(name.upper()) not in markets and (symbol := aliases.get(fold(name))):
                used[name] = symbol
            return used.get(name)

        reading = read_inputs(
            file,
            methodology_for,
            mapping,
            market=market,
            source=source,
            resolve_market=resolve,
            corrections=corrections,
        )
        reading.notes += tuple(f'"{name}" was read as {symbol}, as remembered.' for name, symbol in used.items())
        return reading

    def lock(self, reading: Reading[InputRow], by: User) -> None:
        locks.touch(markets_named((each.reported for each in reading.rows), by))

    def sift(self, reading: Reading[InputRow], by: User) -> DealSifting:
        clerk, sifting, rows = Clerk([each.reported for each in reading.rows], by=by), DealSifting(), []
        for each in progress.counted(reading.rows, "Checking against the log", len(reading.rows)):
            try:
                row = clerk.row(each.reported, identity=each.identity)
            except Invalid as invalid:
                sifting.faults[each.row] = dict(invalid.problems)
                _note_strangers(sifting, each)
            else:
                row.row, row.backfill = each.row, clerk.is_past(row)
                rows.append(row)
        found = resent.sort(rows)
        sifting.new, sifting.known = [*found.amendments, *found.new], len(found.known)
        sifting.faults |= found.faults
        sifting.notes += _cautions(found.new)
        unplaced = (it.value for it in reading.problems if it.field == "market" and "not a known market" in it.cause)
        sifting.unknown_products = {fold(name): name for name in unplaced if name}
        if found.amendments:
            count = len(found.amendments)
            sifting.asks_reason = f"Rows that amend what this source sent before: {count:,}, listed first. Say why."
        if any(row.source.role == SourceRole.BACK_OFFICE for row in rows[:1]):
            _reconcile(sifting, rows, found.new)
        doubt = implausible.question(
            {each.row or 0: each.new if isinstance(each, Amendment) else each for each in sifting.new}
        )
        sifting.asks_confirmation = f"{sifting.asks_confirmation} {doubt}".strip()
        return sifting

    def fingerprint(self, item: Input | Amendment) -> object:
        if isinstance(item, Amendment):
            return item.row, item.old.pk
        return (
            item.row,
            item.market_id,
            item.day,
            item.time,
            item.source_id,
            item.buyer_id,
            item.seller_id,
            item.backfill,
        )

    def lines(self, items: Sequence[Input | Amendment]) -> list[Line]:
        rulebook = Rulebook((each.new if isinstance(each, Amendment) else each).market for each in items)
        return [_amending(each, rulebook) if isinstance(each, Amendment) else _line(each, rulebook) for each in items]

    def store(self, items: Sequence[Input | Amendment], intake: Intake, assent: Assent) -> Iterable[Model]:
        rows = []
        for each in items:
            if isinstance(each, Amendment):
                each.new.reason = f"{assent.reason} (row {each.row} of {intake.file.name})"
                store_revision(each.old, each.new)
            else:
                each.intake = intake
                rows.append(each)
        for start in progress.counted(range(len(rows)), "Storing", len(rows)):
            if not start % _BATCH:
                store(rows[start : start + _BATCH])
        return {thing for row in rows for thing in (row.market, row.source)}

    def reports_in(self, file: File, reading: Reading[InputRow]) -> Iterable[Report]:
        """Rows that stay out are in the original all the same, so any cell that names a market counts."""
        mapping = reading.mapping
        tables = open_tables(file, encoding=mapping.encoding, separator=mapping.separator)
        words = {cell for table in tables for _, cells in table.rows() for cell in cells}
        words |= {*mapping.translations.get("market", {}).values(), *(each.reported.market for each in reading.rows)}
        named = {locks.code_of(word.upper()) for word in words}
        return {market.report for market in Market.objects.select_related("report") if market.code in named}

    def waiting(self) -> Q:
        backfilled = Input.objects.filter(intake__upload=OuterRef("pk"), backfill=True)
        return Q(Exists(backfilled), purpose=self.purpose, intake__backfill_decision=None)


def _reconcile(sifting: DealSifting, rows: Sequence[Input], new: Sequence[Input]) -> None:
    sifting.reconciliation = found = reconcile(rows)
    arriving = {row.row for row in new}
    if found and (count := sum(it.state == "differing" and it.either.row in arriving for it in found.matches)):
        sifting.asks_confirmation = f"Rows that differ from a logged deal: {count:,}. Count them as deals of their own."


def _amending(amendment: Amendment, rulebook: Rulebook) -> Line:
    rules = rulebook.rules_on(amendment.old.market, amendment.old.day)
    assert rules is not None

    def said(value: object) -> object:
        return f"{value.astimezone(rules.tz):%H:%M}" if isinstance(value, datetime) else value or "blank"

    was = ", ".join(f"{name} was {said(old)}" for name, old, _ in changes(amendment.old, amendment.new))
    return Line(amendment.row, _line(amendment.new, rulebook).cells, f"amends: {was}")


def _note_strangers(sifting: DealSifting, each: InputRow) -> None:
    causes = sifting.faults[each.row]
    for side in ("buyer", "seller", "source"):
        if side in causes and (name := getattr(each.reported, side)):
            unknown = sifting.unknown_sources if side == "source" else sifting.unknown_companies
            unknown.setdefault(fold(name), name)


def _cautions(rows: Sequence[Input]) -> list[str]:
    past, late = sum(row.backfill for row in rows), sum(row.late and not row.backfill for row in rows)
    cautions = {
        f"Rows of past days: {past:,}. They count once a supervisor has admitted them as a back-fill.": past,
        f"Rows after today's cut-off: {late:,}. They go to the queue of late inputs.": late,
    }
    return [text for text, count in cautions.items() if count] + [
        f"{source} is {source.vetting}: its inputs are logged, but excluded until a supervisor approves the source."
        for source in unapproved({row.source_id for row in rows})
    ]


def unapproved(sources: Iterable[int]) -> list[Source]:
    return list(Source.objects.filter(pk__in=sources).exclude(vetting=Vetting.APPROVED))


def _line(row: Input, rulebook: Rulebook) -> Line:
    rules = rulebook.rules_on(row.market, row.day)
    assert rules is not None
    cells: dict[str, object] = {
        "time": f"{row.time.astimezone(rules.tz):%-d %b %Y %H:%M %Z}",
        "market": f"{row.market} {row.period}".strip(),
        "day": row.day,
        "input": " ".join([row.kind, row.reference, *(f"({flag})" for flag in row.flags)]).strip(),
        "price": row.price,
        "volume": row.volume,
        "units": f"{row.pricing} {rules.unit}, {row.unit or rules.volume_unit}".strip(),
        "parties": " / ".join(party.name if party else "?" for party in (row.buyer, row.seller)).replace("? / ?", ""),
        "source": row.source.name,
    }
    return Line(row.row or 0, cells, "back-fill" if row.backfill else "late" if row.late else "")
