"""One deal in the demo's history was keyed in too low, and its price has been corrected."""

from dataclasses import replace
from decimal import Decimal

from assessor.engine.inputs import Kind
from assessor.engine.results import Fate
from deals.log.actions import amend
from deals.log.reported import Reported
from publishing.assessments import snapshots
from publishing.demo.cast import Cast
from publishing.releases.corrections import actions
from publishing.releases.corrections.changes import Changes
from publishing.releases.corrections.models import Category
from publishing.releases.models import Price

MARKET, PERIOD = "USGC-JET", "PROMPT"
DAYS_BACK, TOO_LOW_BY = 3, Decimal(1)
REASON = "The broker's confirmation shows a cent more than was keyed in."


def correct(people: Cast) -> None:
    editor, supervisor = people.editors[0], people.supervisors[0]
    dealt = Price.objects.filter(symbol=f"{MARKET}.{PERIOD}", basis="deals").order_by("-date")
    version = dealt[DAYS_BACK].approval.version
    working = snapshots.restore([version])[version.pk]
    used = (it for it in working.outcome.treatments if it.fate is Fate.USED and it.period == PERIOD)
    rows = (working.standings[each.input].input for each in used)
    row = max((each for each in rows if each.kind == Kind.DEAL), key=lambda each: each.price)
    parties = {name: str(getattr(row, name) or "") for name in ("source", "buyer", "seller", "reference")}
    right = Reported(market=MARKET, terms=replace(row.terms, price=row.price + TOO_LOW_BY), **parties)
    amend(row, right, reason=REASON, by=editor)
    changes = Changes(inputs=(row.key,))
    wanted = actions.Request(day=version.assessment.day, category=Category.CLERICAL, reason=REASON, changes=changes)
    correction = actions.request(wanted, by=editor)
    actions.approve(correction, digest=correction.digest, by=supervisor)
    actions.release(correction, by=supervisor)
