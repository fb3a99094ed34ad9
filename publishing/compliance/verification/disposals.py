"""Each certificate of disposal was lawful. None is taken at its word, and nor is the database that let it in.

The rows are gone, so their ages and dates come from the trail. The time of a disposal is `began`, which the database
set, and the holds and periods are those in force at its place on the trail.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cached_property

from django.apps import apps
from django.db import connection
from django.db.models import Q, QuerySet

from assessor import clock
from assessor.audit import trail
from assessor.audit.faults import Fault, examine, streamed
from assessor.audit.models import Certificate, Entry, Record
from assessor.canonical import digest
from assessor.people.models import Role, User
from publishing.assessments.models import Assessment, Version
from publishing.compliance.models import DisposalDecision, Hold
from publishing.compliance.retention.tables import CLOCK_TOLERANCE, LEAST_YEARS, TABLES, VERSION, WORDS, Table

_DAY = timedelta(days=1)
_STORING = """
    SELECT at, subjects, after ->> 'time', named FROM audit_entry LEFT JOIN audit_payload ON entry_id = position,
    LATERAL (
        SELECT count(*) AS named FROM jsonb_object_keys(records -> %s) id WHERE id::bigint <@ %s::int8multirange
    ) AS counted WHERE records ? %s AND named > 0
"""
_ENTRIES = """
    SELECT at, subjects, NULL, 1 FROM unnest(%s::int8multirange) run
    JOIN audit_entry ON position >= lower(run) AND position < upper(run)
"""
_BEGINNING = """
    SELECT min(at), '{}'::text[], NULL, 1 FROM audit_entry, unnest(subjects) subject WHERE action = %s
    AND CASE WHEN split_part(subject, ':', 1) = %s THEN split_part(subject, ':', 2)::bigint <@ %s::int8multirange END
    GROUP BY subject
"""
_BEGUN_BY = {"sheets.upload": "upload.begun", "compliance.pack": "evidence.asked"}  # they are not sealed records


def faults(certificates: QuerySet[Certificate] | None = None) -> Iterator[Fault]:
    return examine(Certificate.objects.all() if certificates is None else certificates, _faults, batch=1)


def _faults(certificates: Sequence[Certificate]) -> Iterator[Fault]:
    for certificate in certificates:
        yield from (Fault.of(certificate, f"is not lawful: {why}") for why in _Review(certificate).problems())


def evident_problems(certificate: Certificate) -> Iterator[str]:
    """What can be told from the certificate alone, as in an evidence pack."""
    if certificate.by_id == certificate.proposed_by_id:
        yield "one person proposed and approved it"
    if abs(certificate.at - certificate.began) > CLOCK_TOLERANCE:
        yield f"it is dated {certificate.at:%Y-%m-%d}, but the database stored it on {certificate.began:%Y-%m-%d}"


def kept_from(certificate: Certificate, years: int = LEAST_YEARS) -> datetime:
    """Whatever was recorded after this was still inside its period."""
    began = certificate.began.astimezone(UTC)
    return began.replace(year=began.year - years, day=28 if (began.month, began.day) == (2, 29) else began.day)


@dataclass(frozen=True)
class _Trace:
    """What the trail still says of some rows that went."""

    at: datetime
    subjects: list[str]
    struck: str | None  # a single input's time, while the entry has its words
    rows: int

    def is_under(self, hold: Hold, table: Table) -> bool:
        markets = {each for each in self.subjects if each.startswith("market:")}
        if table.by_market and hold.market_id and markets != {f"market:{hold.market_id}"}:
            return False
        recorded = _covers(hold, self.at.date())
        if not (self.struck and table.by_market):
            return recorded
        day = datetime.fromisoformat(self.struck).date()  # in UTC, so the market's own may be a day off
        return _covers(hold, day) and (recorded or (_covers(hold, day - _DAY) and _covers(hold, day + _DAY)))


def _covers(hold: Hold, day: date) -> bool:
    return (hold.first_day or date.min) <= day <= (hold.last_day or date.max)


def _entry_of(record: Record, action: str, by: int) -> Entry | None:
    """The entry in which that person did that, and stored this very record."""
    seals = {record._meta.label_lower: {str(record.pk): record.compute_seal()}}
    found = Entry.objects.filter(action=action, actor=by, records__contains=seals).order_by("position").first()
    return found if found and found.compute_digest() == found.digest else None


def _role_at(person: User, entry: Entry) -> str:
    changes = Entry.objects.filter(subjects__contains=[trail.subject(person)], payload__before__has_key="role")
    later = changes.filter(position__gt=entry.position).order_by("position")
    return str(later.values_list("payload__before__role", flat=True).first() or person.role)


class _Review:
    def __init__(self, certificate: Certificate) -> None:
        self.certificate = certificate
        self.entry = _entry_of(certificate, "disposal.approved", certificate.by_id)
        self.earlier = Entry.objects.filter(position__lt=self.entry.position) if self.entry else Entry.objects.all()

    def problems(self) -> Iterator[str]:
        yield from evident_problems(self.certificate)
        if self.certificate.began > clock.now() + CLOCK_TOLERANCE:
            yield "its day has not come yet"
        yield from self._authority()
        for label in sorted(self.certificate.rows):
            if label not in TABLES:
                yield "it names records that are kept for good"
            elif label == VERSION.label:
                yield from self._workings()
            else:
                yield from self._rows(TABLES[label])

    def _authority(self) -> Iterator[str]:
        certificate = self.certificate
        if self.entry is None:
            yield "the trail has no approval of it"
        elif _role_at(certificate.by, self.entry) not in (Role.COMPLIANCE, Role.SUPERVISOR):
            yield "its approver was neither a supervisor nor in compliance"
        decision = DisposalDecision.objects.filter(certificate=certificate).first()
        if decision is None:
            yield "it follows from no proposal"
            return
        proposal = decision.disposal
        if (proposal.by_id, decision.by_id) != (certificate.proposed_by_id, certificate.by_id):
            yield f"it names other people than those who proposed and approved {proposal}"
        if digest(certificate.rows) != proposal.digest:
            yield f"it names other rows than those of {proposal}"
        proposed = _entry_of(proposal, "disposal.proposed", proposal.by_id)
        if proposed is None or not self._came_before(proposed):
            yield f"the trail does not have {proposal} before it"
        elif _role_at(proposal.by, proposed) != Role.COMPLIANCE:
            yield "its proposer was not in compliance"

    def _came_before(self, entry: Entry) -> bool:
        return self.entry is None or entry.position < self.entry.position

    @cached_property
    def _years(self) -> dict[str, int]:
        settings = self.earlier.filter(action="retention.set").order_by("position")
        afters = settings.values_list("payload__after", flat=True)
        return {kind: years for after in afters for kind, years in (after or {}).items()}

    def _period(self, table: Table) -> int:
        return max(LEAST_YEARS, self._years.get(table.kind, LEAST_YEARS))

    @cached_property
    def _holds(self) -> list[Hold]:
        """A hold counts unless the trail shows that it came later, or that compliance had lifted it."""
        found = []
        for hold in Hold.objects.select_related("lifting__by").order_by("pk"):
            placed, lifting = _entry_of(hold, "hold.placed", hold.by_id), getattr(hold, "lifting", None)
            lifted = _entry_of(lifting, "hold.lifted", lifting.by_id) if lifting else None
            if placed and not self._came_before(placed):
                continue
            if not (
                lifting and lifted and self._came_before(lifted) and _role_at(lifting.by, lifted) == Role.COMPLIANCE
            ):
                found.append(hold)
        return found

    def _ids(self, table: Table) -> str:
        return "{" + ",".join(f"[{first:d},{last:d}]" for first, last in self.certificate.rows[table.label]) + "}"

    def _workings(self) -> Iterator[str]:
        """A version and its day stay, so these are judged by their own records."""
        named = Version.objects.extra(where=["id <@ %s::int8multirange"], params=[self._ids(VERSION)])
        ids = list(named.values_list("assessment", flat=True))
        if len(ids) != self._count(VERSION):
            yield "it names versions that do not exist"
        days, years = Assessment.objects.filter(pk__in=set(ids)), self._period(VERSION)
        since, young = kept_from(self.certificate, years), set[int]()
        for touched in ("versions__at", "versions__approval__publication__release__at", "corrections__at"):
            young.update(days.filter(**{f"{touched}__gt": since}).values_list("pk", flat=True))
        if young:
            yield f"it took workings less than {years} years old (assessments: {len(young):,})"
        if unreleased := days.exclude(pk__in=days.filter(versions__approval__publication__isnull=False)).count():
            yield f"it took workings that were never released (assessments: {unreleased:,})"
        for hold in self._holds:
            covered = Q(date__range=(hold.first_day or date.min, hold.last_day or date.max))
            if held := days.filter(covered, Q(market=hold.market_id) if hold.market_id else Q()).count():
                yield f"it took workings under {hold} (assessments: {held:,})"

    def _count(self, table: Table) -> int:
        return sum(last - first + 1 for first, last in self.certificate.rows[table.label])

    def _rows(self, table: Table) -> Iterator[str]:
        with connection.cursor() as cursor:
            cursor.execute(
                f"""SELECT count(*) FROM unnest(%s::int8multirange) run
                JOIN {table.name} ON {table.key} >= lower(run) AND {table.key} < upper(run)""",
                [self._ids(table)],
            )
            [(left,)] = cursor.fetchall()
        if left:
            yield f"it names rows that {table.name} still has ({left:,})"
        if (traces := self._traces(table)) is None:
            return
        years = self._period(table)
        since, traced, young, held = kept_from(self.certificate, years), 0, 0, Counter[Hold]()
        for trace in traces:
            traced += trace.rows
            young += trace.rows * (trace.at > since)
            if table.days and not table.parent:
                held.update({hold: trace.rows for hold in self._holds if trace.is_under(hold, table)})
        if traced < self._count(table):
            yield f"it names rows of {table.name} that the trail never had ({self._count(table) - traced:,})"
        if young:
            yield f"it took rows of {table.name} less than {years} years old ({young:,})"
        for hold, rows in held.items():
            yield f"it took rows of {table.name} under {hold} ({rows:,})"

    def _traces(self, table: Table) -> Iterator[_Trace] | None:
        """None for what is never on the trail: e-mail sent, and links between other rows."""
        ids, (app, _, name) = self._ids(table), table.label.partition(".")
        if table == WORDS:
            rows = streamed(_ENTRIES, [ids])
        elif table.label in _BEGUN_BY:
            rows = streamed(_BEGINNING, [_BEGUN_BY[table.label], name, ids])
        elif issubclass(apps.get_model(app, name), Record):
            rows = streamed(_STORING, [table.label, ids, table.label])
        else:
            return None
        return (_Trace(*row) for row in rows)
