"""Divides a line's tokens among its prices."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from assessor.engine.inputs import Kind
from assessor.markets.words import Facet
from deals.messages.reader import grammar
from deals.messages.reader.tokens import Quantity, Role, Token, at, having

SMALLEST_BARE_VOLUME = 1000
_PARTIES = (Role.BUYER, Role.SELLER)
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
    aside: list[Token] = field(default_factory=list)  # unknown words of remarks, which cast no doubt on it
    borrowed: list[Token] = field(default_factory=list)  # said once for it and its neighbours

    def having(self, role: Role) -> list[Token]:
        return having(self.tokens, role) or having(self.borrowed, role)


def statements_in(tokens: list[Token], *, shorthand: bool) -> list[Statement]:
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
    return statements


def _clauses(tokens: list[Token], shorthand: bool) -> list[Clause]:
    clauses = [Clause([], "")]
    for place, token in enumerate(tokens):
        spaced_dash = token.is_a(Role.LINK, "-") and at(tokens, place - 1).end < token.start
        if token.role is Role.BREAK or spaced_dash:
            if not shorthand or token.value == "and" or token.text == ";":
                clauses[-1].closer = token.value
                clauses.append(Clause([], token.value))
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
        if token.role is not Role.AMOUNT or len(token.amounts) > 1 or not token.amounts[0].is_bare:
            continue
        amount, before, after = token.amounts[0], at(tokens, place - 1), at(tokens, place + 1)
        others = [each for each in having(line, Role.AMOUNT) if each is not token]
        if (
            after.role is Role.UNKNOWN
            and not shorthand
            and not before.is_a(Role.LINK, "at")
            and before.role not in (Role.KIND, Role.TERM)
        ):
            token.role = Role.STRAY  # 3 meetings
        elif (
            not others
            or before.is_a(Role.LINK, "at")
            or (after.is_a(Role.KIND, Kind.BID, Kind.OFFER) and amount.size < SMALLEST_BARE_VOLUME)
            or any(amount.is_near(each.amounts[0]) for each in others)
            or _has_own_product(tokens, place)
        ):
            continue
        elif shorthand:
            if any(not each.amounts[0].is_bare for each in others):
                token.role, token.quantity = Role.VOLUME, Quantity(amount.size)
        elif (
            amount.size >= SMALLEST_BARE_VOLUME
            and not having(tokens, Role.VOLUME)
            and any(not each.amounts[0].is_bare or each.amounts[0].size < SMALLEST_BARE_VOLUME for each in others)
        ):
            token.role, token.quantity = Role.VOLUME, Quantity(amount.size)
        elif (
            before.is_a(Role.LINK, "x", "for")
            or after.is_a(Role.LINK, "at")
            or (before.role is not Role.KIND and any(not each.amounts[0].is_bare for each in others))
        ):
            token.role = Role.STRAY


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
    vetoes = {token.value for token in having(tokens, Role.VETO)}
    if remark.closer == "?" or vetoes - {grammar.PAST}:
        confirming = any(token.text.startswith("confirm") for token in tokens) or (
            len(tokens) == 1 and remark.closer == "?" and tokens[0].text in ("right", "yes", "correct", "true")
        )
        statement.asked |= confirming and remark.closer == "?" and not leading
        if leading and remark.closer != "?":
            statement.tokens[:0] = having(tokens, Role.TERM) if not having(statement.tokens, Role.TERM) else []
        statement.tokens += [
            token for token in tokens if token.role is Role.FLAG or token.is_a(Role.WARNING, grammar.CANCELLED)
        ]
        return
    is_about_another = any(token.is_product for token in tokens) and any(token.is_product for token in statement.tokens)
    if (is_about_another and any(token.role not in (Role.TERM, Role.DELIVERY, Role.VOLUME) for token in tokens)) or (
        is_about_another and leading and remark.closer not in (":", "-")
    ):
        return
    has_kind = bool(having(statement.tokens, Role.KIND))
    is_chat = bool(having(tokens, Role.UNKNOWN)) and not having(tokens, Role.TERM)
    kept = []
    for place, token in enumerate(tokens):
        if token.role is Role.KIND and has_kind and token.value not in (grammar.HIT, grammar.LIFTED):
            continue
        if (
            token.role is Role.UNKNOWN
            and is_chat
            and not at(tokens, place - 1).is_a(Role.LINK, "in", "at", "vs")
            and (leading or len(tokens) > 1)
        ):
            statement.aside.append(token)
        elif token.role is not Role.REFERENCE:
            kept.append(token)
    statement.tokens = [*kept, *statement.tokens] if leading else [*statement.tokens, *kept]
    for_all = leading or bool(having(tokens, Role.EACH))
    for other in neighbours:
        if other is not statement:
            shared = (
                (Role.FLAG, Role.WARNING, Role.VETO, Role.VOLUME, *_PARTIES)
                if for_all
                else (Role.FLAG,)
                if _same_market(other, statement, neighbours)
                else ()
            )
            other.borrowed += [token for token in kept if token.role in shared]


def _same_market(one: Statement, later: Statement, statements: list[Statement]) -> bool:
    places = [n for n, each in enumerate(statements) if each is one or each is later]
    return not any(having(each.tokens, Role.TERM) for each in statements[places[0] + 1 : places[-1] + 1])


def _share(statements: list[Statement]) -> None:
    """In `done -12 and -11.75, 25kb each`, what is said once holds for both."""
    for earlier, later in zip(statements, statements[1:], strict=False):
        if later.opener in (".", "?", "but"):
            continue
        is_bare = not having(later.tokens, Role.TERM) and not having(later.tokens, Role.KIND)
        kinds = [token for token in earlier.having(Role.KIND) if token.start < earlier.price.start]
        if not having(later.tokens, Role.KIND) and len(later.price.amounts) == len(earlier.price.amounts):
            later.borrowed += (
                kinds
                if is_bare
                or later.opener == "and"
                or all(
                    grammar.KINDS.get(each.value) is not Kind.BID and grammar.KINDS.get(each.value) is not Kind.OFFER
                    for each in kinds
                )
                else []
            )
            later.borrowed += [
                token for token in earlier.having(Role.VETO) if token.start < earlier.price.start or is_bare
            ]
            later.borrowed += earlier.having(Role.WARNING) if is_bare or later.opener == "and" else []
        if is_bare and later.opener == "and":
            later.borrowed += earlier.having(Role.FLAG)
    for earlier, later in reversed(list(zip(statements, statements[1:], strict=False))):
        if later.having(Role.EACH) and not earlier.having(Role.VOLUME):
            earlier.borrowed += [*later.having(Role.VOLUME), *later.having(Role.EACH)]
        if later.opener in ("and", ",") and not any(
            token.start < later.price.start for token in having(later.tokens, Role.KIND)
        ):
            if later.opener == "and" and not earlier.having(Role.KIND):
                earlier.borrowed += later.having(Role.KIND)
            if later.opener == "and":
                earlier.borrowed += [token for token in later.having(Role.VETO) if token.value == grammar.PAST]
                earlier.asked |= later.asked
