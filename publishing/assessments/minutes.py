"""The minute-by-minute workbook of a time-weighted price. It names no party."""

import io

from django.http import FileResponse, Http404

from assessor.engine.almanac import Almanac
from assessor.engine.errors import EngineError
from assessor.engine.methods.time_weighted import minute_marks
from assessor.engine.prices import MemoryBook
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.refusals import Conflict
from assessor.tables.writers import XLSX_TYPE, write_xlsx
from publishing.assessments import snapshots
from publishing.assessments.evidence import Working
from publishing.assessments.kept import store as kept
from publishing.assessments.versions import assessments_of


def workbook(day: MarketDay, period: str) -> FileResponse:
    """Of the released version if there is one, and else of the proposal."""
    working = _working(day)
    rules = working.evidence.methodology.rules
    book, almanac = MemoryBook(each.price for each in working.origins), Almanac.recorded(working.outcome.consulted)
    try:
        marks = minute_marks(working.evidence.facts(), book, almanac, period or rules.period_codes[0])
    except EngineError as error:
        raise Conflict("no_marks", str(error)) from None
    header = ["date", f"minute ({rules.zone})", f"{rules.quoted} ({rules.unit})", "set by"]
    content = io.BytesIO()
    write_xlsx(
        content, header, ([day.date, f"{each.minute:%H:%M}", each.value, each.cause] for each in marks), "Minutes"
    )
    content.seek(0)
    return FileResponse(
        content, as_attachment=True, filename=f"{day.market}-{day.date}-minutes.xlsx", content_type=XLSX_TYPE
    )


def _working(day: MarketDay) -> Working:
    assessment = assessments_of([day]).get(day)
    if assessment and assessment.is_released:
        working = snapshots.restore([assessment.current]).get(assessment.current.pk)
    else:
        working = kept.proposals([day])[day].working if Rulebook([day.market]).publishes(day) else None
    if working is None:
        raise Http404
    return working
