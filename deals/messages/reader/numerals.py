"""Decides, by its neighbours, what a word with two meanings is: `62` as a grade or a price, `2026`, `any`."""

from dataclasses import replace

from deals.messages.reader import grammar, shapes
from deals.messages.reader.tokens import Amount, Delivery, Role, Token, at, clause_around, having, terms_of
from deals.messages.reader.vocabulary import Vocabulary

YEARS_BACK, YEARS_AHEAD = 14, 9
LARGEST_SPELT_COUNT = 12


def settle_numerals(tokens: list[Token], vocabulary: Vocabulary) -> list[Token]:
    for place, token in enumerate(tokens):
        if token.role is Role.AMOUNT and token.value == shapes.SPELT_OUT and not _is_spelt_price(tokens, place):
            token.role = Role.FILLER
    for place, token in enumerate(tokens):
        if token.role is Role.AMOUNT:
            _settle(tokens, place, vocabulary)
        elif token.role is Role.DELIVERY:
            _settle_delivery(tokens, place, vocabulary)
    return tokens


def _is_priced(tokens: list[Token], place: int) -> bool:
    return at(tokens, place - 1).role is Role.SIGN or at(tokens, place + 1).role is Role.SIDE


def _is_spelt_price(tokens: list[Token], place: int) -> bool:
    """`seventy one done` has a price, and `two done` a count."""
    is_alone = len(having(tokens, Role.AMOUNT)) == 1 and tokens[place].amounts[0].size > LARGEST_SPELT_COUNT
    return _is_priced(tokens, place) or (is_alone and Role.KIND in (at(tokens, place + n).role for n in (-1, 1)))


def _settle(tokens: list[Token], place: int, vocabulary: Vocabulary) -> None:
    token, before, after = tokens[place], at(tokens, place - 1), at(tokens, place + 1)
    amount = token.amounts[0]
    others = [each for each in tokens if each is not token and each.role in (Role.AMOUNT, Role.FLAT)]
    if token.value == shapes.BRACKETED and before.role is Role.AMOUNT and not before.amounts[0].is_bare:
        token.role = Role.STRAY
    elif amount.sign and before.text == "(" and after.text == ")" and at(tokens, place - 2).role is Role.AMOUNT:
        token.role = Role.NOISE  # the day's change
    elif not others or _is_priced(tokens, place) or before.is_a(Role.LINK, "at") or _is_half_of_a_pair(tokens, place):
        return
    elif token.term and _is_grade(tokens, place, vocabulary):
        token.role = Role.TERM
    elif amount.per == "%":
        token.role = Role.UNKNOWN
    elif amount.is_bare and "," not in token.text:
        _settle_as_date(tokens, place, vocabulary.day.year)


def _settle_as_date(tokens: list[Token], place: int, this_year: int) -> None:
    token, before = tokens[place], at(tokens, place - 1)
    number = int(token.amounts[0].size)
    later = having(clause_around(tokens, place)[1], Role.AMOUNT)
    if -YEARS_BACK <= number - this_year <= YEARS_AHEAD:
        token.role, token.delivery = Role.DELIVERY, Delivery(vintage=number)
    elif not later or _is_quoted_beside(tokens, place, later[0]):
        return
    elif before.role is Role.DELIVERY and (said := before.delivery) and (said.month or said.quarter) and not said.year:
        if 0 <= number + 2000 - this_year <= 3:
            before.delivery = replace(said, year=number + 2000)
        elif said.month and not said.half and not said.days and 1 <= number <= 31:
            before.delivery = replace(said, days=(number, number))
        else:
            return
        before.end, token.role = token.end, Role.NOISE
    elif abs(number + 2000 - this_year) <= 1 and _beside_credits(tokens, place):
        token.role, token.delivery = Role.DELIVERY, Delivery(vintage=number + 2000)


def _is_quoted_beside(tokens: list[Token], place: int, other: Token) -> bool:
    """`Dec 28 bid 29 offered` has two prices, and no year."""
    has_own_kind = at(tokens, place + 1).role is Role.KIND and len(having(tokens, Role.KIND)) > 1
    return has_own_kind and other.amounts[0].is_near(tokens[place].amounts[0])


def _beside_credits(tokens: list[Token], place: int) -> bool:
    """`D6 26` has a vintage."""
    beside = terms_of([at(tokens, place - 1), at(tokens, place + 1)])
    return any(tags & {"RIN", "D3", "D4", "D5", "D6"} for term in beside for tags in term.meanings)


def _is_half_of_a_pair(tokens: list[Token], place: int) -> bool:
    return any(
        at(tokens, place + step).is_a(Role.LINK, "/", "-")
        and (other := at(tokens, place + 2 * step)).role is Role.AMOUNT
        and (at(tokens, place + step).value == "/" or other.amounts[0].is_near(tokens[place].amounts[0]))
        for step in (-1, 1)
    )


def _is_grade(tokens: list[Token], place: int, vocabulary: Vocabulary) -> bool:
    token = tokens[place]
    before, after = clause_around(tokens, place)
    if at(tokens, place - 1).role is Role.KIND and at(tokens, place + 1).role is not Role.TERM:
        return False
    since_price = before[max((n + 1 for n, each in enumerate(before) if each.role is Role.AMOUNT), default=0) :]
    if not token.term or not vocabulary.fitting([*terms_of(since_price), token.term]):
        return False
    later: list[Amount] = [each.amounts[0] for each in having(tokens[place + 1 :], Role.AMOUNT)]
    if at(tokens, place + 1).role is Role.TERM and not any(each.is_product for each in since_price):
        return True
    if later and not later[0].sign and abs(later[0].size - token.amounts[0].size) * 20 < later[0].size:
        return False
    has_price = any(each.role in (Role.AMOUNT, Role.FLAT) for each in after)
    return has_price or (bool(later) and not any(each.is_product for each in since_price))


def _settle_delivery(tokens: list[Token], place: int, vocabulary: Vocabulary) -> None:
    token, today = tokens[place], vocabulary.day
    said = token.delivery or Delivery()
    if token.text == "any" and _follows_plain_any(at(tokens, place + 1)):
        token.role = Role.FILLER
    elif said.days and said.days[0] == said.days[1] and said.month == today.month:
        if said.days[0] == today.day:
            token.role = Role.NOISE  # the message's own date
        elif said.days[0] < today.day:
            token.role, token.value = Role.WARNING, grammar.PAST


def _follows_plain_any(token: Token) -> bool:
    """In `any interest`, the word is not the timing."""
    if token.text in ("barrels", "bbls", "timing", "delivery", "is", "just", "now", "heard", "last"):
        return False
    return token.role in (Role.UNKNOWN, Role.FILLER) or token.text in ("bids", "offers", "buyers", "sellers")
