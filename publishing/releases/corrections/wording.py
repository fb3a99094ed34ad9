"""The notice of a correction. It names prices, and nothing that they came from."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date

from assessor.engine.facts import CLOSE
from assessor.engine.results import Basis
from assessor.markets.models import Report
from assessor.markets.rulebook import listed, written
from assessor.people.models import User
from publishing.assessments.models import Result, Version
from publishing.notices import actions as notices
from publishing.notices.models import NoticeKind
from publishing.releases.corrections.models import Category, Correction
from publishing.releases.corrections.queries import old_and_new
from publishing.releases.models import Withholding

NAMES = {"last": "last", "weighted_average": "weighted average"}


def announce(correction: Correction, corrected: Sequence[Version], *, by: User) -> None:
    """One notice for each report, so that nobody learns a price of a report that they do not take."""
    by_report: dict[Report, list[Version]] = defaultdict(list)
    for version in corrected:
        by_report[version.assessment.market.report].append(version)
    rows = Withholding.objects.filter(price__approval__version__assessment__in=[each.assessment for each in corrected])
    withheld = set(rows.values_list("price__symbol", "price__date", "field"))
    for report, versions in by_report.items():
        lines = [_line(old, new, withheld) for version in versions for old, new in old_and_new(version)]
        opening = f"These prices are corrected because of {Category(correction.category).label}."
        body = "\n\n".join(filter(None, [opening, correction.public_note, "\n".join(lines)]))
        title = f"Correction to {listed([version.assessment.day for version in versions])}"
        notices.announce(
            NoticeKind.CORRECTION,
            title,
            body,
            reports=[report],
            quotes={each.assessment.date for each in versions},
            by=by,
        )


def _line(old: Result, new: Result, withheld: Collection[tuple[str, date, str]]) -> str:
    name = f"{new.symbol}, {written(new.date)}{'' if new.edition == CLOSE else f' ({new.edition})'}"
    if new.mean is None:
        return f"{name}: withdrawn. It was {old.range_text} {old.unit}."
    changes = [f"{new.range_text} {new.unit}, was {old.range_text}"] if new.range_text != old.range_text else []
    if (
        new.basis == Basis.POSTINGS
        and old.mean not in (None, new.mean)
        and (new.low != new.high or old.low != old.high)
    ):
        changes.append(f"average {new.mean:f}, was {old.mean:f}")
    for field, label in NAMES.items():
        if (new.symbol, new.date, field) in withheld:
            continue
        if (value := getattr(new, field)) is not None and (before := getattr(old, field)) not in (None, value):
            changes.append(f"{label} {value:f}, was {before:f}")
    return f"{name}: {'; '.join(changes) or 'the range stands, and its details are revised'}."
