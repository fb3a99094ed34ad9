"""The report's one description. The page, the PDF and the API each show all of it."""

from dataclasses import dataclass
from datetime import UTC, date, datetime

from assessor import clock
from assessor.audit.models import Entry
from assessor.markets.rulebook import written
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import User
from assessor.refusals import Invalid
from publishing.compliance.assurance import annex, statements
from publishing.compliance.assurance.counting import Count, Scope
from publishing.compliance.assurance.models import AgencyStatement
from publishing.compliance.assurance.rights import Held, rights
from publishing.compliance.assurance.samples import HOW_DRAWN, Sample, samples
from publishing.compliance.verification.run import one_moment
from publishing.subscribers.models import Agency

HOW_COUNTED = (
    "Prices and inputs belong to the period by their market day, and other records by their time in UTC. An exception "
    "is something for the reader to look into, and need not be a breach. It is shown as it stood when the report was "
    "made."
)


@dataclass(frozen=True)
class Section:
    paragraph: annex.Paragraph
    counts: list[Count]
    statements: list[AgencyStatement]
    first: date

    @property
    def exception_count(self) -> int | None:
        """None where nothing is tested, which is not the same as nothing found."""
        tested = [each.exception_count for each in self.counts if each.exception]
        return sum(tested) if tested else None

    @property
    def stated(self) -> str:
        if self.statements:
            is_whole = self.statements[0].since <= self.first and all(each.text for each in self.statements)
            return "given" if is_whole else "for part of the period"
        return "missing" if self.paragraph.left_to_agency else "optional"


@dataclass(frozen=True)
class AssuranceReport:
    agency: str
    scope: Scope
    made_at: datetime
    trail_position: int
    sections: list[Section]
    rights: list[Held]
    samples: list[Sample]

    disclaimer = annex.DISCLAIMER
    numbering = annex.NUMBERING
    how_counted = HOW_COUNTED
    how_drawn = HOW_DRAWN

    @property
    def period(self) -> str:
        return f"{written(self.scope.first)} to {written(self.scope.last)}"

    @property
    def is_unfinished(self) -> bool:
        return self.made_at.astimezone(UTC).date() <= self.scope.last


def this_year() -> dict[str, date]:
    year = clock.today(UTC).year
    return {"first": date(year, 1, 1), "last": date(year, 12, 31)}


def describe(user: User, *, first: date, last: date) -> AssuranceReport:
    require_role(user, *OVERSIGHT)
    if last < first:
        raise Invalid(to="The last date is before the first.")
    scope = Scope(user, first, last)
    with one_moment():
        return AssuranceReport(
            agency=Agency.current().name,
            scope=scope,
            made_at=clock.now(),
            trail_position=Entry.objects.order_by("position").values_list("position", flat=True).last() or 0,
            sections=[_section(each, scope) for each in annex.PARAGRAPHS],
            rights=rights(scope),
            samples=samples(scope),
        )


def _section(paragraph: annex.Paragraph, scope: Scope) -> Section:
    counts = [count for counter in paragraph.counters for count in counter(scope)]
    return Section(paragraph, counts, statements.in_force(paragraph, scope.first, scope.last), scope.first)
