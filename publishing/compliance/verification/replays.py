"""Running a version's method again, and holding what comes out against what was signed."""

from collections.abc import Iterator

from assessor.engine.errors import EngineError
from assessor.engine.postings import Posted
from assessor.engine.results import Outcome
from publishing.assessments import snapshots
from publishing.assessments.evidence import Working
from publishing.assessments.models import PUBLISHED

REPLAYED = tuple(name for name in PUBLISHED if name not in ("edition", "statement"))
"""What a replay must give again. Wording is not among it: a later release may say the same thing better."""


def problems(working: Working, posted: Posted | None = None) -> Iterator[str]:
    try:
        replayed = snapshots.replay(working, posted)
    except EngineError as error:  # the engine knows no names
        yield f"does not replay: {str(error).rstrip('.')}"
        return
    results = {result.symbol: result for result in replayed.results}
    if list(results) != [result.symbol for result in working.outcome.results]:
        yield f"does not replay: the periods come out as {', '.join(list(results)[:40])}"
        return
    for signed in working.outcome.results:
        pairs = ((name, getattr(signed, name), getattr(results[signed.symbol], name)) for name in REPLAYED)
        if changed := [f"{name.replace('_', ' ')} {new} for {old}" for name, old, new in pairs if old != new]:
            yield f"does not replay: {signed.symbol} comes out with {', '.join(changed)}"
    if replayed.account and working.outcome.account and replayed.account.fates != working.outcome.account.fates:
        yield "does not replay: other postings are used, excluded or flagged"
    then, now = _fates(working.outcome), _fates(replayed)
    for key in sorted(then.keys() | now.keys()):
        if then.get(key) != now.get(key):
            yield f"does not replay: input #{key} comes out {now.get(key, 'absent')}, not {then.get(key, 'absent')}"


def _fates(outcome: Outcome) -> dict[str, str]:
    return {each.input: f"{each.fate} ({each.rule})" if each.rule else str(each.fate) for each in outcome.treatments}
