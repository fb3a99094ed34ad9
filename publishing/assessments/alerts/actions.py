from collections.abc import Collection, Mapping

from assessor import clock
from assessor.audit.trail import action
from assessor.markets import locks
from assessor.markets.access import require_assessor
from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from assessor.refusals import Conflict, require_text
from publishing.assessments import signoff, versions
from publishing.assessments.alerts import queries
from publishing.assessments.alerts.models import Answer
from publishing.assessments.drafting import draft, enter
from publishing.assessments.models import Assessment
from publishing.assessments.proposals import propose


@action
def answer(alerts: Mapping[MarketDay, Collection[str] | None], text: str, *, by: User) -> list[Answer]:
    """Give one answer to each day's alerts with these keys or, with None, to all that need one.

    An editor or a supervisor may answer. Like a decision, an answer bars nobody from approving.
    """
    days, markets = list(alerts), {day.market for day in alerts}
    require_assessor(by, *markets)
    require_text(answer=text)
    locks.lock(markets)
    assessments = versions.assessments_of(days)
    if undrafted := [day for day in days if day not in assessments]:
        assessments |= {each.day: each for each in draft(undrafted, by=by)}
    if released := next((each for each in assessments.values() if each.is_released), None):
        raise Conflict("released", f"{released} is released.")
    answers = []
    for day, lines in queries.lines(propose(days), assessments).items():
        raised, keys = {line.alert.key: line.alert for line in lines}, alerts[day]
        for key in [line.alert.key for line in lines if line.wants_answer] if keys is None else keys:
            if key not in raised:
                raise Conflict("stale", f"{day} no longer has that alert. Look at the day again.")
            answers.append(
                Answer(assessment=assessments[day], key=key, alert=raised[key].text, text=text, by=by, at=clock.now())
            )
    if answers:
        Answer.store_all(answers)
        answered = list(dict.fromkeys(each.assessment for each in answers))
        enter(
            "alert.answered",
            f"Answered {len(answers)} alert{'' if len(answers) == 1 else 's'} on",
            answered,
            by=by,
            why=text,
        )
    return answers


@action
def answer_and_approve(seen: signoff.Seen, text: str, *, by: User) -> list[Assessment]:
    """A supervisor's one answer to the open alerts of the days being signed. If approval fails, none is recorded."""
    if text:
        answer(dict.fromkeys(seen), text, by=by)
    return signoff.approve(seen, by=by)
