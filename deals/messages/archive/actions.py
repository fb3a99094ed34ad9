from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.models import Head
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from deals.messages.archive import queries
from deals.messages.archive.models import HitReview, Keyword, KeywordHit, Outcome
from deals.messages.archive.terms import Term

MOST_KEYWORDS = 500  # each is tried on every new message
_KEYWORDS = "keywords"  # a lock


@action
def add_keyword(text: str, *, by: User) -> Keyword:
    require_role(by, *queries.REVIEWERS)
    text = " ".join(text.split()).strip('"“” ')
    if (term := Term.of(text)) is None:
        raise Invalid(text="Give a word or a phrase.")
    spelt = " ".join(piece.sign + piece.text for piece in term.pieces).lower() + "*" * term.is_stem
    Head.lock(_KEYWORDS)
    if same := Keyword.objects.filter(key=spelt).first():
        raise Invalid(text=f"“{same.text}” is already on the list.")
    if Keyword.objects.count() >= MOST_KEYWORDS:
        raise Invalid(text=f"The list holds at most {MOST_KEYWORDS} keywords. Remove one first.")
    keyword = Keyword.objects.create(text=text, key=spelt, by=by, at=clock.now())
    trail.enter("keyword.added", "Added a keyword", by=by, about=[keyword], after={"keyword": text})
    return keyword


@action
def remove_keyword(keyword: Keyword, *, by: User) -> None:
    """Its hits stay."""
    require_role(by, *queries.REVIEWERS)
    if not Keyword.objects.filter(pk=keyword.pk).delete()[0]:
        raise Conflict("already_removed", "Somebody has already removed this keyword.")
    trail.enter("keyword.removed", "Removed a keyword", by=by, about=[keyword], before={"keyword": keyword.text})


@action
def review(hit: KeywordHit, outcome: str, *, note: str, by: User) -> HitReview:
    require_role(by, *queries.REVIEWERS)
    if not queries.hits(by).filter(pk=hit.pk).exists():
        raise Forbidden("not_supervisor", "Only compliance or a supervisor of the message's report can review it.")
    if outcome not in Outcome.values:
        raise Invalid(outcome=f"Give one of {', '.join(Outcome.values)}.")
    require_text(note=note)
    Head.lock(_KEYWORDS)
    require_decidable(HitReview, hit, by=by)
    done = HitReview.objects.create(hit=hit, outcome=outcome, note=note, by=by, at=clock.now())
    trail.enter(
        "keyword.reviewed", f"Reviewed {hit}", by=by, about=[hit, hit.message], why=note, after={"outcome": outcome}
    )
    if outcome == Outcome.ESCALATED:
        posting.email(
            User.objects.filter(role=Role.COMPLIANCE, is_active=True).exclude(pk=by.pk),
            topic=trail.subject(hit),
            subject="A message has been escalated for investigation",
            body=f"{by} escalated it on reviewing {hit}.",
            path=hit.url,
        )
    return done
