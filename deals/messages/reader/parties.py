"""Finds the buyer, seller and source: words that the reader does not know, in the places where names stand."""

from itertools import pairwise

from assessor.engine.inputs import Kind
from deals.messages.reader import grammar
from deals.messages.reader.tokens import Role, Token, at, having

LONGEST_NAME = 4  # words
_SUFFIXES = ("trading", "oil", "marine", "products", "broker", "fuel")
_SUBJECTS = {
    **dict.fromkeys((grammar.SOLD, grammar.HIT, Kind.OFFER.value), Role.SELLER),
    **dict.fromkeys((grammar.BOUGHT, grammar.LIFTED, Kind.BID.value), Role.BUYER),
}
_OTHER = {Role.BUYER: Role.SELLER, Role.SELLER: Role.BUYER}
_LABELS = {"buyer": Role.BUYER, "seller": Role.SELLER}
_DOING = {"buying": Role.BUYER, "selling": Role.SELLER}
_INITIALS = {"b": ("buyer", Kind.BID), "s": ("seller", Kind.OFFER)}
_BEFORE_TO = (
    "subject",
    "due",
    "according",
    "compared",
    "similar",
    "next",
    "happy",
    "glad",
    "nice",
    "keen",
    "ready",
    "able",
    "hard",
    "easy",
    "free",
    "sent",
)
_AUXILIARIES = ("is", "has", "was", "just", "now", "still", "also", "the", "heard", "reportedly", "looking")


def find_parties(tokens: list[Token], text: str, *, shorthand: bool) -> list[Token]:
    if not shorthand:
        _spell_out_labels(tokens)
    tokens = _joined(tokens, text)
    for place, token in enumerate(tokens):
        if token.is_a(Role.LINK, "via"):
            _take(at(tokens, place + 1), Role.SOURCE)
        elif token.is_a(Role.LINK, "/"):
            _around_stroke(tokens, place, shorthand)
        elif token.text in _DOING and place > 1 and text[at(tokens, place - 1).start].isupper() and not shorthand:
            _take(at(tokens, place - 1), _DOING[token.text])
    _labelled(tokens)
    for place, token in enumerate(tokens):
        if token.role is Role.KIND and token.value in _SUBJECTS:
            _around_verb(tokens, place, text, shorthand)
    for place, token in enumerate(tokens):
        if token.is_a(Role.LINK, "to", "from", "by"):
            _after_link(tokens, place, text, shorthand)
    return tokens


def _is_name(token: Token) -> bool:
    return token.role is Role.NAME or (token.role is Role.UNKNOWN and token.text[0].isalpha())


def _take(token: Token, side: Role) -> None:
    if _is_name(token):
        token.role = side
        token.end -= 2 if token.text.endswith("'s") else 0


def _joined(tokens: list[Token], text: str) -> list[Token]:
    """`Alder Energy` is one name. In lower case, only a known suffix shows that."""
    joined: list[Token] = []
    for token in tokens:
        last = at(joined, len(joined) - 1)
        if _is_name(last) and text[last.end : token.start] == " " and last.text.count(" ") < LONGEST_NAME - 1:
            same_case = text[last.start].isupper() == text[token.start].isupper()
            if same_case and (
                (token.role is Role.UNKNOWN and _is_name(token))
                or (token.text in _SUFFIXES and text[token.start].isupper())
            ):
                last.end, last.text = token.end, f"{last.text} {token.text}"
                continue
        joined.append(token)
    return joined


def _around_stroke(tokens: list[Token], place: int, shorthand: bool) -> None:
    """`buyer/seller`. On the entry line either may be left out."""
    before, stroke, after = at(tokens, place - 1), tokens[place], at(tokens, place + 1)
    if (
        _is_name(before)
        and _is_name(after)
        and (not shorthand or (before.end == stroke.start) == (stroke.end == after.start))
    ):
        _take(before, Role.BUYER)
        _take(after, Role.SELLER)
    elif shorthand and before.end == stroke.start and _is_name(before):
        _take(before, Role.BUYER)
    elif shorthand and stroke.end == after.start:
        _take(after, Role.SELLER)
    elif before.is_product and after.is_product and before.term != after.term:
        stroke.role, stroke.value = Role.WARNING, grammar.SPREAD


def _spell_out_labels(tokens: list[Token]) -> None:
    """`B: Alder S: Birch`. One alone may be a speaker's initial."""
    labels = [token for token, after in pairwise(tokens) if token.text in _INITIALS and after.text == ":"]
    if sorted(token.text for token in labels) == sorted(_INITIALS):
        for token in labels:
            token.role = Role.KIND
            token.text, token.value = _INITIALS[token.text]


def _is_prose(before: Token, after: Token, text: str) -> bool:
    """`Happy to help` is no sale."""
    if before.role is not Role.UNKNOWN or after.role is not Role.UNKNOWN:
        return False
    is_sentence = text[before.start : before.end].istitle() and text[after.start].islower()
    return is_sentence or before.text.split()[-1] in _BEFORE_TO


def _labelled(tokens: list[Token]) -> None:
    """`buyer Alder, seller: Birch`, or `Alder buyer, Birch seller`. With both, the words do not mean a bid or offer."""
    labels = [place for place, token in enumerate(tokens) if token.role is Role.KIND and token.text in _LABELS]
    if not labels:
        return
    is_deal = any(grammar.KINDS.get(token.value) is Kind.DEAL for token in having(tokens, Role.KIND))
    step = -1 if _is_name(_beside(tokens, labels[0], -1)) and not _is_name(_beside(tokens, labels[-1], 1)) else 1
    named = [place for place in labels if _is_name(_beside(tokens, place, step))]
    for place in named:
        _take(_beside(tokens, place, step), _LABELS[tokens[place].text])
        if is_deal or len(named) > 1:
            tokens[place].role = Role.FILLER


def _beside(tokens: list[Token], place: int, step: int) -> Token:
    place += step
    while at(tokens, place).text in _AUXILIARIES or (step > 0 and at(tokens, place).text in (":", "=")):
        place += step
    return at(tokens, place)


def _around_verb(tokens: list[Token], place: int, text: str, shorthand: bool) -> None:
    verb, after = tokens[place], at(tokens, place + 1)
    side = _SUBJECTS[verb.value]
    if after.is_a(Role.LINK, "by"):
        _take(at(tokens, place + 2), side)
        return
    subject = _beside(tokens, place, -1)
    is_quote = verb.value in (Kind.BID, Kind.OFFER)
    # In `jet Atlanta bid`, the word could as well be a place. `bids` has a subject.
    follows_market = any(each.role is Role.TERM and 0 <= subject.start - each.end <= 1 for each in tokens[:place])
    if (
        not (is_quote and follows_market and verb.text in ("bid", "offer", "offered"))
        or subject.role is Role.NAME
        or shorthand
    ):
        _take(subject, side)
    if not is_quote and verb.text not in ("bought", "buys", "took", "takes"):
        if verb.value != grammar.SOLD or subject.role is side or subject.text in ("i", "we"):
            _take(after, _OTHER[side])
    elif is_quote and not having(tokens, side):
        for token in tokens:
            if token.role is Role.NAME or (shorthand and _is_name(token)):
                _take(token, side)
                break


def _after_link(tokens: list[Token], place: int, text: str, shorthand: bool) -> None:
    link, before, name = tokens[place], at(tokens, place - 1), at(tokens, place + 1)
    verbs = having(tokens[:place], Role.KIND) or having(tokens, Role.KIND)
    verb = verbs[-1].value if verbs else ""
    if not shorthand and link.value == "to" and _is_prose(before, name, text):
        return
    if link.value == "by" and verb in _SUBJECTS:
        _take(name, _SUBJECTS[verb])
    elif link.value == "to" and verb in (grammar.SOLD, grammar.HIT):
        _take(name, Role.BUYER)
    elif link.value == "to" and verbs and verbs[-1].text == "paid" and not shorthand:
        _take(name, Role.SELLER)
    elif link.value == "from" and verb in _SUBJECTS:
        _take(name, Role.BUYER if verb == Kind.BID else Role.SELLER)
    elif link.text in ("to", "from") and _is_name(before) and _is_name(name):
        _take(before, Role.SELLER if link.value == "to" else Role.BUYER)
        _take(name, Role.BUYER if link.value == "to" else Role.SELLER)
