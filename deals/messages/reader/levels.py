"""Joins each number to its sign, to what it is quoted against, and to the other side of its quote."""

import re
from dataclasses import replace
from decimal import Decimal

from assessor.markets.words import Facet, words
from deals.messages.reader import grammar, shapes
from deals.messages.reader.tokens import Amount, Role, Token, at, clause_around, having, terms_of

PAIR, RANGE = "pair", "range"
_ARTICLES = ("the", "a", "an")


def join_levels(tokens: list[Token]) -> list[Token]:
    """Afterwards an AMOUNT holds all that is said of one price, or of one pair."""
    for step in (_flat, _sign_before, _side_after, _pair, _reference_after, _reference_before):
        place = 0
        while place < len(tokens):
            if tokens[place].role is (Role.FLAT if step is _flat else Role.AMOUNT):
                token = tokens[place]
                step(tokens, place)
                place = next(n for n, each in enumerate(tokens) if each is token)
            place += 1
    return tokens


def futures_meant(token: Token) -> str:
    """A pattern for the contract that a product's name also stands for, or a blank."""
    term = token.term
    if token.role is not Role.TERM or not term or term.market or token.text in ("gasoline", "gas", "regular", "reg"):
        return ""
    return next((pattern for tag, pattern in words().futures.items() if {tag} in map(set, term.meanings)), "")


def _flat(tokens: list[Token], place: int) -> None:
    is_price = _is_flat_to_something(tokens, place) or _is_flat_as_a_price(tokens, place)
    tokens[place].role = Role.AMOUNT if is_price else Role.FILLER
    tokens[place].amounts = (Amount(size=Decimal(0), sign=1, relative=True),) if is_price else ()


def _is_flat_to_something(tokens: list[Token], place: int) -> bool:
    after = at(tokens, place + 1)
    if after.is_a(Role.LINK, "to", "vs") or after.text == "with":
        return any(each.role in (Role.REFERENCE, Role.TERM, Role.DELIVERY) for each in tokens[place + 2 : place + 5])
    return at(tokens, place - 1).role is Role.REFERENCE


def _is_flat_as_a_price(tokens: list[Token], place: int) -> bool:
    """`done flat` and `flat/+0.25`, but not `flat at -3`."""
    before, after = at(tokens, place - 1), at(tokens, place + 1)
    if before.is_a(Role.LINK, "at", "/") or after.is_a(Role.LINK, "/"):
        return True
    if tokens[place].text != "flat" or Role.KIND not in (before.role, after.role):
        return False
    clause = [token for part in clause_around(tokens, place) for token in part]
    return len(having(clause, Role.KIND)) > len(having(clause, Role.AMOUNT))


def _sign_before(tokens: list[Token], place: int) -> None:
    token, before = tokens[place], at(tokens, place - 1)
    after_reference = before.is_a(Role.LINK, "-") and at(tokens, place - 2).role is Role.REFERENCE
    if before.role is Role.SIGN or after_reference or before.text in ("discount", "disc"):
        token.amounts = (_signed(token.amounts[0], before.value),)
        token.start = before.start
        del tokens[place - 1]


def _side_after(tokens: list[Token], place: int) -> None:
    token, after = tokens[place], at(tokens, place + 1)
    is_premium = after.text in ("premium", "prem") and not at(tokens, place + 2).is_product
    if after.role is not Role.SIDE and not is_premium:
        return
    sign = after.value or "+"
    token.amounts = (_signed(token.amounts[0], sign),)
    first = at(tokens, place - 2)
    if (
        first.role is Role.AMOUNT
        and at(tokens, place - 1).is_a(Role.LINK, "/", "-", "to")
        and not first.amounts[0].sign
    ):
        first.amounts = (_signed(first.amounts[0], sign),)
    token.end = after.end
    after.role, after.value = Role.LINK, "side"


def _signed(amount: Amount, sign: str) -> Amount:
    wanted = -1 if sign == "-" else 1
    clash = "Its sign is given twice." if amount.sign == -wanted and wanted < 0 else amount.doubt
    return replace(amount, sign=amount.sign or wanted, relative=True, doubt=clash)


def _pair(tokens: list[Token], place: int) -> None:
    token = tokens[place]
    skip = int(at(tokens, place + 1).is_a(Role.LINK, "side"))
    link, other = at(tokens, place + 1 + skip), at(tokens, place + 2 + skip)
    if link.is_a(Role.BREAK, "and") and at(tokens, place - 1).text == "between":
        link.role, link.value = Role.LINK, "to"
    if link.role is not Role.LINK or other.role is not Role.AMOUNT:
        if token.value == shapes.FRACTION and not having(tokens, Role.KIND):
            token.amounts = (replace(token.amounts[0], doubt="It may be a fraction, or a bid and an offer."),)
        return
    first, second = token.amounts[0], other.amounts[0]
    if link.value == "/" or (link.value == "-" and link.start == token.end and link.end == other.start):
        second = _in_full(first, second, other.text)
        if not first.sign and not second.sign and not first.is_near(second) and max(first.size, second.size) > 20:
            second = replace(second, doubt="It is far from the other side.")
    elif link.value not in ("-", "to", "x", "at", "vs", "by") or not first.is_near(second):
        return
    if first.sign and not second.sign:
        unclear = "Only the first of the two prices has a sign." if first.sign < 0 or not first.size else ""
        second = replace(second, sign=first.sign, relative=first.relative, doubt=unclear)
    if first.has_unit != second.has_unit or first.per != second.per:
        shared = {"currency": first.currency or second.currency, "per": first.per or second.per}
        cents = first.cents or second.cents
        first, second = (
            replace(each, currency=shared["currency"], per=shared["per"], cents=cents) for each in (first, second)
        )
    if first.relative and second.relative and first.sign == second.sign == -1 and first.value > second.value:
        first, second = second, first  # 8.50/9.50 under
    token.amounts, token.end = (first, second), other.end
    token.value = RANGE if link.value in ("-", "to") else PAIR
    del tokens[place + 1 : place + 3 + skip]


def _in_full(first: Amount, second: Amount, typed: str) -> Amount:
    """The offer of `862/68` or `78.25/.50`, which repeats only its last figures."""
    whole, tail = f"{first.size:f}", re.split(r"[^\d.]", typed)[0]
    if first.sign or second.sign or not tail or first.is_near(second):
        return second
    if tail.startswith("."):
        full = int(first.size) + second.size
    elif len(tail) < len(whole) and (first.places == second.places or (len(tail) == first.places and "." not in tail)):
        full = Decimal(whole[: -len(tail)] + tail)
    else:
        return second
    return replace(second, size=full) if first.size < full <= first.size * Decimal("1.05") else second


def _reference_after(tokens: list[Token], place: int) -> None:
    """`under the screen`, `flat to May RBOB`, `+2 vs Belvieu`."""
    token, link = tokens[place], at(tokens, place + 1)
    is_signed = bool(token.amounts[0].sign)
    is_named = link.role is Role.REFERENCE and at(tokens, place + 2).role is not Role.AMOUNT
    if is_signed and (is_named or _is_month_of_futures(tokens, place + 1)):
        first = place + 1
    elif link.is_a(Role.LINK, "side", "vs") or (
        is_signed and (link.is_a(Role.LINK, "to") or link.text in ("with", "on"))
    ):
        first = place + 2 + at(tokens, place + 2).is_a(Role.LINK, "to", "vs")
    else:
        _reference_later(tokens, place)
        return
    first += at(tokens, first).text in _ARTICLES
    _take_reference(tokens, token, first, futures_only=link.text == "on")


def _is_month_of_futures(tokens: list[Token], place: int) -> bool:
    """In `+46 Apr merc`, April is not the delivery."""
    month, futures = at(tokens, place), at(tokens, place + 1)
    return (
        month.role is Role.DELIVERY
        and _continues([], month)
        and (
            futures.role is Role.REFERENCE
            or bool(futures_meant(futures) and any(each.is_product for each in tokens[:place]))
        )
        and _is_futures_month(tokens, place + 1)
        and not having(clause_around(tokens, place)[1], Role.AMOUNT)
    )


def _reference_later(tokens: list[Token], place: int) -> None:
    """`-2 done 25kb vs May`."""
    for n in range(place + 1, len(tokens)):
        if tokens[n].role is Role.AMOUNT or tokens[n].is_a(Role.BREAK, "."):
            return
        if tokens[n].is_a(Role.LINK, "vs"):
            _take_reference(tokens, tokens[place], n + 1 + (at(tokens, n + 1).text in _ARTICLES), futures_only=False)
            return


def _take_reference(tokens: list[Token], token: Token, first: int, *, futures_only: bool) -> None:
    last = first
    while _continues(tokens[first:last], at(tokens, last)):
        last += 1
    taken = tokens[first:last]
    if futures_only and not having(taken, Role.REFERENCE):
        return
    if (
        taken
        and not token.amounts[0].sign
        and all(each.role is Role.TERM and not futures_meant(each) for each in taken)
    ):
        return  # 862 basis Korea
    if not taken and _is_unknown_reference(tokens, first):
        last += 1
    token.over = tuple(tokens[first:last])
    del tokens[first:last]


def _is_unknown_reference(tokens: list[Token], place: int) -> bool:
    """`2 over Mars`, but not `2 over to Birch` or `2 over Alder/Birch`."""
    after = at(tokens, place + 1)
    is_party = at(tokens, place - 1).is_a(Role.LINK, "to") or after.is_a(Role.LINK, "/", "to")
    is_party = is_party or (after.role is Role.KIND and after.text not in ("done", "traded", "bid", "offered", "offer"))
    return at(tokens, place).role is Role.UNKNOWN and not is_party


def _continues(taken: list[Token], token: Token) -> bool:
    if token.role is Role.DELIVERY:
        return bool(
            token.delivery and token.delivery.month and not token.delivery.half and not token.delivery.days
        ) and not having(taken, Role.DELIVERY)
    if token.role is Role.TERM:
        return not having(taken, Role.REFERENCE) or bool(futures_meant(token))
    return token.role is Role.REFERENCE


def _reference_before(tokens: list[Token], place: int) -> None:
    """`May RBOB +46`, `MOPS +0.50`. Before an unsigned number, the futures are themselves what is priced."""
    token = tokens[place]
    if token.over:
        return
    last = place
    while not token.amounts[0].sign and (
        at(tokens, last - 1).role is Role.FILLER or at(tokens, last - 1).is_a(Role.LINK, "at")
    ):
        last -= 1
    first = last
    while at(tokens, first - 1).role is Role.REFERENCE or _is_second_product(tokens, first - 1):
        first -= 1
    if first == last and _follows_another_place(tokens, place):
        token.over = (tokens.pop(place - 1),)
    elif first == last:
        _reference_earlier(tokens, place)
    elif token.amounts[0].sign:
        month = at(tokens, first - 1)
        if (
            month.role is Role.DELIVERY
            and _continues([], month)
            and not any(each.delivery for each in tokens[first:last])
            and _is_futures_month(tokens, first)
        ):
            first -= 1
        token.over = tuple(tokens[first:last])
        del tokens[first:last]
    elif having(tokens[first:last], Role.REFERENCE):
        token.role = Role.NOISE
        change = at(tokens, place + 1)
        if change.role is Role.AMOUNT and change.amounts[0].sign and not change.over:
            change.role = Role.NOISE


def _follows_another_place(tokens: list[Token], place: int) -> bool:
    """`Gulf Coast propane traded at Belvieu +6.5`."""
    if not tokens[place].amounts[0].sign or not at(tokens, place - 2).is_a(Role.LINK, "at"):
        return False
    here, earlier = _places(tokens[place - 1 : place]), _places(tokens[: place - 1])
    return bool(here and earlier) and here.isdisjoint(earlier) and not having(tokens[:place], Role.AMOUNT)


def _places(tokens: list[Token]) -> set[str]:
    return {tag for term in terms_of(tokens) if term.facet is Facet.PLACE for tags in term.meanings for tag in tags}


def _is_futures_month(tokens: list[Token], first: int) -> bool:
    """A month before MOPS, CP or CMA is the cargo's."""
    pattern = tokens[first].value or futures_meant(tokens[first])
    return "NYMEX" in pattern or "ICE" in pattern


def _reference_earlier(tokens: list[Token], place: int) -> None:
    """`jet vs May HO done -12`."""
    for n in range(place - 1, -1, -1):
        if tokens[n].role is Role.AMOUNT or tokens[n].is_a(Role.BREAK, "."):
            return
        if tokens[n].is_a(Role.LINK, "vs"):
            following = tokens[n + 1 : place]
            if following and (following[0].role is not Role.TERM or futures_meant(following[0])):
                _take_reference(tokens, tokens[place], n + 1 + (following[0].text in _ARTICLES), futures_only=False)
            elif following:
                tokens[n].role, tokens[n].value = Role.WARNING, grammar.SPREAD
            return


def _is_second_product(tokens: list[Token], place: int) -> bool:
    """In `LA CARBOB done at May RBOB`, the product has been named already."""
    if not futures_meant(at(tokens, place)):
        return False
    before = tokens[:place]
    since_price = before[max((n + 1 for n, each in enumerate(before) if each.role is Role.AMOUNT), default=0) :]
    while (
        since_price
        and since_price[-1].role is Role.TERM
        and not (since_price[-1].is_product and tokens[place].text in ("wti", "cp"))
    ):
        since_price.pop()
    return any(each.is_product for each in since_price)
