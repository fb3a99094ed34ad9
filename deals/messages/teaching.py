"""What the desk tells its inbox: who a sender is, its own words for markets, and which reports block."""

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.access import Right, may, require_assessor
from assessor.markets.models import Market, Report
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import User
from assessor.refusals import Forbidden, require_text
from deals.messages.models import Blocking, Sender, Word
from deals.sources.models import Source, fold


@action
def match_sender(sender: str, source: Source | None, *, by: User) -> Sender:
    """With no source it is one of the desk's own people, whose messages propose nothing."""
    require_role(by, *EDITORIAL)
    require_text(sender=sender)
    row, _ = Sender.objects.update_or_create(key=fold(sender)[:200], defaults={"source": source})
    summary = "Matched a sender to a source" if source else "Marked a sender as one of the desk's own"
    trail.enter("sender.matched", summary, by=by, about=filter(None, (row, source)))
    return row


@action
def teach(words: str, market: Market, *, source: Source | None = None, by: User) -> Word:
    require_assessor(by, market)
    require_text(words=words)
    word, _ = Word.objects.update_or_create(key=fold(words)[:200], source=source, defaults={"market": market})
    trail.enter("word.taught", f"Added a word for {market}", by=by, about=[market], after={"words": word.key})
    return word


@action
def forget(word: Word, *, by: User) -> None:
    require_assessor(by, word.market)
    summary = f"Removed a word for {word.market}"
    trail.enter("word.forgotten", summary, by=by, about=[word.market], before={"words": word.key})
    word.delete()


@action
def set_blocking(report: Report, blocks: bool, *, by: User) -> None:
    if not may(by, Right.SUPERVISE, report):
        raise Forbidden("not_supervisor", f"Only a supervisor of {report} can change this.")
    if blocks:
        Blocking.objects.get_or_create(report=report)
    else:
        Blocking.objects.filter(report=report).delete()
    summary = f"Open messages {'now' if blocks else 'no longer'} block approval in {report}"
    trail.enter("inbox.blocking", summary, by=by, about=[report], after={"blocks": blocks})
