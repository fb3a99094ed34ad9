"""Divides a line's tokens among its prices."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from assessor.engine.inputs import Kind
from assessor.markets.words import Facet
from deals.messages.reader import grammar
from deals.messages.reader.hedges import weigh_hedges
from deals.messages.reader.tokens import Amount, Quantity, Role, Token, at, having

SMALLEST_BARE_VOLUME = 1000
_CLOCK = re.compile(r"1[0-8](?![05]0)[0-5]\d")  # 1030 is more likely a time than a volume
_PARTIES = (Role.BUYER, Role.SELLER)
_SHARED = (Role.FLAG, Role.WARNING, Role.VETO, Role.VOLUME, *_PARTIES)
_ONE_EACH = (Role.KIND, Role.TERM, Role.DELIVERY, Role.VOLUME, Role.TIME, *_PARTIES)


@dataclass
class Clause:
    tokens: list[Token]
    opener: str  # the break before it
    closer: str = ""


@dataclass
class Statement:
    """One price or pair, with the words that belong to it."""

    price: Token
    tokens: list[Token]
    opener: str = ""  # the break before it, if there is one
    asked: bool = False  # it ends in a question mark
    superseded: bool = False  # a quote that the same line replaces
    aside: list[Token] = field(default_factory=list)  # unknown words of remarks, which cast no doubt on it
    borrowed: list[Token] = field(default_factory=list)  # said once for it and its neighbours

    def having(self, role: Role) -> list[Token]:
        return having(self.tokens, role) or having(self.borrowed, role)


def statements_in(tokens: list[Token], *, shorthand: bool) -> list[Statement]:
    if not shorthand:
        weigh_hedges(tokens)
        _settle_links(tokens)
    clauses = _clauses(tokens, shorthand)
    for clause in clauses:
        _demote(clause.tokens, tokens, shorthand)
    statements: list[Statement] = []
    waiting: list[Clause] = []
    for clause in clauses:
        if own := list(_divided(clause)):
            for remark in waiting:
                _attach(remark, own[0], own, leading=True)
            statements, waiting = statements + own, []
        elif statements and not waiting and not _leads_on(clause, tokens):
            _attach(clause, statements[-1], statements, leading=False)
        else:
            waiting.append(clause)
    _share(statements)
    for earlier, later in () if shorthand else pairwise(statements):
        _look_back(earlier, later)
    return statements


def _settle_links(tokens: list[Token]) -> None:
    """`91 bid at 91.5` ends in an offer, and `500-600mt` is two volumes."""
    for place, link in enumerate(tokens):
        before, after = at(tokens, place - 1), at(tokens, place + 1)
        if link.is_a(Role.LINK, "at") and before.text == "bid" and _is_a_market(at(tokens, place - 2), after):
            link.role, link.value = Role.KIND, Kind.OFFER
        elif link.is_a(Role.LINK, "-", "to") and before.role is Role.AMOUNT and after.quantity:
            least = before.amounts[0]
            if (
                least.is_bare
                and least.size < after.quantity.number <= 2 * least.size
                and having(tokens, Role.AMOUNT)[1:]
            ):
                before.role, before.quantity = Role.VOLUME, replace(after.quantity, number=least.size)


def _is_a_market(bid: Token, offer: Token) -> bool:
    if bid.role is not Role.AMOUNT or offer.role is not Role.AMOUNT:
        return False
    return bid.amounts[0].is_near(offer.amounts[0]) and bid.amounts[0].value < offer.amounts[0].value


def _clauses(tokens: list[Token], shorthand: bool) -> list[Clause]:
    clauses = [Clause([], "")]
    for place, token in enumerate(tokens):
        spaced_dash = token.is_a(Role.LINK, "-") and at(tokens, place - 1).end < token.start
        if token.role is Role.BREAK or spaced_dash:
            if not shorthand or token.value == "and" or token.text == ";":
                clauses[-1].closer = token.value
                clauses.append(Clause([], token.value))
        elif token.text == "no" and at(tokens, place + 1).role is Role.KIND and having(clauses[-1].tokens, Role.KIND):
            clauses.append(Clause([token], ","))  # -12 bid no offers
        else:
            clauses[-1].tokens.append(token)
    return [clause for clause in clauses if clause.tokens]


def _leads_on(clause: Clause, line: list[Token]) -> bool:
    """It has no price, and introduces the next one."""
    later = any(token.role is Role.AMOUNT and token.start > clause.tokens[-1].start for token in line)
    names_a_market = any(
        token.term and token.term.facet is not Facet.QUALIFIER for token in having(clause.tokens, Role.TERM)
    )
    return later and (names_a_market or (clause.opener == "." and clause.closer != "."))


def _demote(tokens: list[Token], line: list[Token], shorthand: bool) -> None:
    """A plain whole number beside a better price is a volume, or is unexplained."""
    for place, token in enumerate(tokens):
        if token.role is Role.AMOUNT and len(token.amounts) == 1 and token.amounts[0].is_bare:
            others = [each.amounts[0] for each in having(line, Role.AMOUNT) if each is not token]
            token.role = _role_of_bare(tokens, place, others, shorthand)
            token.quantity = Quantity(token.amounts[0].size) if token.role is Role.VOLUME else None


def _role_of_bare(tokens: list[Token], place: int, others: list[Amount], shorthand: bool) -> Role:
    amount, before, after = tokens[place].amounts[0], at(tokens, place - 1), at(tokens, place + 1)
    is_large = amount.size >= SMALLEST_BARE_VOLUME
    has_better = any(not each.is_bare for each in others)
    if before.is_a(Role.LINK, "at"):
        return Role.AMOUNT
    if shorthand:
        return Role.VOLUME if has_better and not _has_own_product(tokens, place) else Role.AMOUNT
    if after.role is Role.UNKNOWN and before.role not in (Role.KIND, Role.TERM):
        return Role.STRAY  # 3 meetings
    if not others or (after.is_a(Role.KIND, Kind.BID, Kind.OFFER) and not is_large):
        return Role.AMOUNT
    if any(map(amount.is_near, others)) or _has_own_product(tokens, place):
        return Role.AMOUNT
    has_smaller = any(each.size < SMALLEST_BARE_VOLUME for each in others)
    if is_large and not having(tokens, Role.VOLUME) and (has_better or has_smaller):
        return Role.STRAY if _CLOCK.fullmatch(tokens[place].text) else Role.VOLUME
    if before.is_a(Role.LINK, "x", "for") or after.is_a(Role.LINK, "at"):
        return Role.STRAY
    return Role.STRAY if has_better and before.role is not Role.KIND else Role.AMOUNT


def _has_own_product(tokens: list[Token], place: int) -> bool:
    """No other number of the clause lies as near to the product that is named before it."""
    before = [each for each in tokens[:place] if each.role is Role.AMOUNT or each.is_product]
    after = [each for each in tokens[place + 1 :] if each.role is Role.AMOUNT or each.is_product]
    return bool(before) and before[-1].is_product and (not after or after[0].is_product)


def _divided(clause: Clause) -> Iterator[Statement]:
    tokens = clause.tokens
    prices = [place for place, token in enumerate(tokens) if token.role is Role.AMOUNT]
    first = 0
    for count, place in enumerate(prices):
        last = _boundary(tokens, first, prices[count:]) if count + 1 < len(prices) else len(tokens)
        yield Statement(tokens[place], tokens[first:last], "" if count else clause.opener, clause.closer == "?")
        first = last


def _boundary(tokens: list[Token], first: int, prices: list[int]) -> int:
    """Words between two prices go with the first, until one comes of a sort that it has already."""
    this, following = prices[:2]
    beyond = tokens[following : prices[2] if prices[2:] else len(tokens)]
    has = {token.role for token in tokens[first:this]}
    for place in range(this + 1, following):
        token = tokens[place]
        if token.role is Role.VETO or token.is_a(Role.LINK, "vs", "/"):
            return place
        if token.role in _ONE_EACH and token.role in has:
            return place - (at(tokens, place - 1).role in _PARTIES and token.role is Role.KIND)
        if token.role in (Role.DELIVERY, Role.TERM) and not having(beyond, token.role):
            return place
        if token.role is not Role.TERM:
            has.add(token.role)
    return following


def _attach(remark: Clause, statement: Statement, neighbours: list[Statement], *, leading: bool) -> None:
    """Gives a statement what a clause with no price says of it."""
    tokens = remark.tokens
    if remark.closer == "?" or any(token.value != grammar.PAST for token in having(tokens, Role.VETO)):
        _attach_denial_or_question(remark, statement, leading=leading)
        return
    if _is_about_another(remark, statement, leading=leading):
        statement.tokens += [] if leading else _corrections(tokens)
        return
    has_kind = bool(having(statement.tokens, Role.KIND))
    is_chat = not having(tokens, Role.TERM) and (leading or len(tokens) > 1)
    kept = []
    for place, token in enumerate(tokens):
        if token.role is Role.KIND and has_kind and token.value not in (grammar.HIT, grammar.LIFTED):
            continue
        if token.role is Role.UNKNOWN and is_chat and not at(tokens, place - 1).is_a(Role.LINK, "in", "at", "vs"):
            statement.aside.append(token)
        elif token.role is not Role.REFERENCE:
            kept.append(token)
    statement.tokens = [*kept, *statement.tokens] if leading else [*statement.tokens, *kept]
    for other in neighbours:
        if other is not statement and (leading or having(tokens, Role.EACH)):
            other.borrowed += [token for token in kept if token.role in _SHARED]
        elif other is not statement and _same_market(other, statement, neighbours):
            other.borrowed += having(kept, Role.FLAG)


def _attach_denial_or_question(remark: Clause, statement: Statement, *, leading: bool) -> None:
    """`no offers` and `any interest?` leave a price standing. `right?` does not."""
    tokens = remark.tokens
    if remark.closer == "?" and not leading:
        statement.asked |= tokens[-1].text in ("right", "yes", "correct", "true") or any(
            token.text == "confirm" for token in tokens
        )
    elif leading and not having(statement.tokens, Role.TERM):
        statement.tokens[:0] = having(tokens, Role.TERM)
    statement.tokens += [
        each for each in tokens if each.role is Role.FLAG or each.is_a(Role.WARNING, grammar.CANCELLED)
    ]


def _is_about_another(remark: Clause, statement: Statement, *, leading: bool) -> bool:
    if not any(token.is_product for token in remark.tokens) or not any(token.is_product for token in statement.tokens):
        return False
    is_prose = any(token.role not in (Role.TERM, Role.DELIVERY, Role.VOLUME) for token in remark.tokens)
    return is_prose or (leading and remark.closer not in (":", "-"))


def _same_market(one: Statement, later: Statement, statements: list[Statement]) -> bool:
    places = [n for n, each in enumerate(statements) if each is one or each is later]
    return not any(having(each.tokens, Role.TERM) for each in statements[places[0] + 1 : places[-1] + 1])


def _share(statements: list[Statement]) -> None:
    """In `done -12 and -11.75, 25kb each`, what is said once holds for both."""
    for earlier, later in pairwise(statements):
        if later.opener not in (".", "?", "but") and not having(later.tokens, Role.KIND):
            _lend_onwards(earlier, later)
    for later, earlier in pairwise(reversed(statements)):
        if later.having(Role.EACH) and not earlier.having(Role.VOLUME):
            earlier.borrowed += [*later.having(Role.VOLUME), *later.having(Role.EACH)]
        if later.opener == "and" and not _before_price(later, having(later.tokens, Role.KIND)):
            earlier.borrowed += [] if earlier.having(Role.KIND) else later.having(Role.KIND)
            earlier.borrowed += [token for token in later.having(Role.VETO) if token.value == grammar.PAST]
            earlier.asked |= later.asked


def _lend_onwards(earlier: Statement, later: Statement) -> None:
    is_bare = not having(later.tokens, Role.TERM)
    is_joined = is_bare or later.opener == "and"
    kinds = _before_price(earlier, earlier.having(Role.KIND))
    if is_bare and later.opener == "and":
        kinds = earlier.having(Role.KIND)
        later.borrowed += earlier.having(Role.FLAG)
    is_quote = any(token.value in (Kind.BID, Kind.OFFER) for token in kinds)
    if len(later.price.amounts) == len(earlier.price.amounts) and (is_joined or not is_quote):
        later.borrowed += kinds
    later.borrowed += earlier.having(Role.VETO) if is_bare else _before_price(earlier, earlier.having(Role.VETO))
    later.borrowed += earlier.having(Role.WARNING) if is_joined else []


def _look_back(earlier: Statement, later: Statement) -> None:
    """`was -3 bid, now -2.5 bid` has one bid. In `-12 done, make that -12.25`, neither price stands."""
    earlier.borrowed += _before_price(later, _corrections(later.tokens))
    if having(later.tokens, Role.TERM) or having(later.tokens, Role.DELIVERY):
        return
    if later.opener == "and" and not any(having(later.tokens, role) for role in (Role.KIND, *_PARTIES)):
        later.borrowed += [token for role in _PARTIES for token in earlier.having(role)]
    was, now = ({grammar.KINDS.get(token.value) for token in each.having(Role.KIND)} for each in (earlier, later))
    earlier.superseded = (
        any(token.text in ("was", "were") for token in earlier.tokens)
        and any(token.text == "now" for token in later.tokens)
        and Kind.DEAL not in was
        and was <= now
    )


def _corrections(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.is_a(Role.WARNING, grammar.CORRECTED)]


def _before_price(statement: Statement, tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.start < statement.price.start]
