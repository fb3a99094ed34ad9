"""How a deal sheet's rows are checked against the log and stored in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from django.db.models import Exists, Model, OuterRef, Q

from assessor.engine.methodology import Methodology
from assessor.markets import locks
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market, Report
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.refusals import Forbidden, Invalid
from assessor.tables.files import File, open_tables
from deals.log.actions import store
from deals.log.clerk import Clerk, identity_of, markets_named, on_record, says_the_same
from deals.log.models import Input
from deals.log.sheet_fields import FIELDS
from deals.log.sheet_rows import InputRow, read_inputs
from deals.sheets.fates import Reading
from deals.sheets.fields import Field
from deals.sheets.kinds import Assent, Kind, Line, Sifting
from deals.sheets.mapping import Mapping
from deals.sheets.models import Intake, Purpose
from deals.sheets.sheet import Corrections
from deals.sources.models import Source, Vetting, fold


@dataclass(kw_only=True)
class DealSifting(Sifting[Input]):
    unknown_companies: dict[str, str] = field(default_factory=dict)  # the folded name, to the name as first written
    unknown_sources: dict[str, str] = field(default_factory=dict)


class DealSheets(Kind[InputRow, Input]):
    purpose, noun, route = Purpose.INPUTS, "input", "deal-upload"
    figures = ("price", "volume")
    defaults = ("market", "source")

    def require_uploader(self, user: User) -> None:
        if not reports_for(user, Right.ASSESS).exists():
            raise Forbidden("not_assessor", "Only an editor with a grant for a report can upload deals.")

    def fields(self, mapping: Mapping) -> Sequence[Field]:
        return FIELDS

    def read(
        self, file: File, mapping: Mapping, corrections: Corrections, defaults: dict[str, str]
    ) -> Reading[InputRow]:
        markets = Market.objects.in_bulk(field_name="code")
        rulebook_of = cache(lambda code: Rulebook([markets[code]]))

        def methodology_for(code: str, day: date) -> Methodology | None:
            return rulebook_of(code).rules_on(markets[code], day) if code in markets else None

        market, source = defaults.get("market", ""), defaults.get("source", "")
        return read_inputs(file, methodology_for, mapping, market=market, source=source, corrections=corrections)

    def lock(self, reading: Reading[InputRow], by: User) -> None:
        locks.touch(markets_named((each.reported for each in reading.rows), by))

    def sift(self, reading: Reading[InputRow], by: User) -> DealSifting:
        clerk, sifting, rows = Clerk([each.reported for each in reading.rows], by=by), DealSifting(), []
        for each in reading.rows:
            try:
                row = clerk.row(each.reported, identity=each.identity)
            except Invalid as invalid:
                sifting.faults[each.row] = dict(invalid.problems)
                _note_strangers(sifting, each)
            else:
                row.row, row.backfill = each.row, clerk.is_past(row)
                rows.append((each.row, row))
        recorded = on_record([row for _, row in rows])
        for number, row in rows:
            revisions = recorded.get(identity_of(row))
            if not revisions:
                sifting.new.append(row)
            elif any(says_the_same(row, revision) for revision in revisions):
                sifting.known += 1
            else:
                cause = "This source has reported the reference for that date already, with other terms."
                sifting.faults[number] = {"reference": f"{cause} Set the row aside, and amend the input if need be."}
        sifting.notes += _cautions(sifting.new)
        return sifting

    def fingerprint(self, item: Input) -> object:
        return item.row, item.market_id, item.day, item.time, item.source_id, item.backfill

    def lines(self, items: Sequence[Input]) -> list[Line]:
        rulebook = Rulebook(row.market for row in items)
        return [_line(row, rulebook) for row in items]

    def store(self, items: Sequence[Input], intake: Intake, assent: Assent) -> Iterable[Model]:
        for row in items:
            row.intake = intake
        store(items)
        return {thing for row in items for thing in (row.market, row.source)}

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
        return Q(purpose=self.purpose, intake__backfill_decision=None) & Exists(backfilled)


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
    assert row.row is not None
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
    return Line(row.row, cells, "back-fill" if row.backfill else "late" if row.late else "")
