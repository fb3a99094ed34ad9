"""Tells a price that is reported from a number in conversation."""

from itertools import pairwise

from deals.messages.reader import grammar
from deals.messages.reader.context import Context
from deals.messages.reader.statements import Statement
from deals.messages.reader.tokens import Role, having

SMALL_NUMBER = 31  # up to here, a plain whole number is as likely a count, an hour or a day
MOST_FILLERS = 2
_COUNTED = ("trades", "deals", "bids", "offers", "prints")


def is_input(statement: Statement, context: Context, *, has_usual: bool) -> bool:
    if statement.asked or statement.superseded or _is_vetoed(statement, context):
        return False
    amounts = statement.price.amounts
    has_kind = bool(statement.having(Role.KIND) or having(context.others, Role.KIND))
    names_a_market = bool(having(statement.tokens, Role.TERM))
    has_market = bool(context.terms) or has_usual
    is_understood = not having(statement.tokens, Role.UNKNOWN)
    if _is_a_count(statement, context, has_usual=has_usual) or (not has_kind and _is_news(statement)):
        return False
    if amounts[0].per == "%":
        return has_kind and names_a_market
    if has_kind and (names_a_market or statement.having(Role.VOLUME)):
        return True
    is_business = has_kind or bool(statement.having(Role.VOLUME))
    if amounts[0].is_bare:
        if is_business or len(amounts) > 1:
            return amounts[0].size > SMALL_NUMBER or (has_market and is_understood)
        has_product = any(token.is_product for token in context.terms) or has_usual
        most_fillers = MOST_FILLERS if names_a_market else 0
        return has_product and is_understood and len(having(statement.tokens, Role.FILLER)) <= most_fillers
    if is_business or amounts[0].per:
        return True
    if amounts[0].sign or amounts[0].cents or len(amounts) > 1:
        return has_market or bool(amounts[0].places)
    return has_market and (is_understood or (names_a_market and bool(amounts[0].places)))


def doubt_from_neighbours(statement: Statement, statements: list[Statement]) -> str:
    """Two numbers with nothing to tell them apart may not both be prices."""
    for earlier, later in pairwise(statements):
        is_concerned = later is statement or (earlier is statement and not later.opener)
        if is_concerned and not _are_apart(earlier, later):
            return "There is another number beside it."
    return ""


def _is_a_count(statement: Statement, context: Context, *, has_usual: bool) -> bool:
    """`2 trades`, where no product is named that could have traded at 2."""
    price = statement.price
    is_counted = any(token.start == price.end + 1 and token.text in _COUNTED for token in statement.tokens)
    has_product = has_usual or any(token.is_product for token in context.terms)
    return is_counted and not has_product and price.amounts[0].is_bare and price.amounts[0].size <= SMALL_NUMBER


def _is_news(statement: Statement) -> bool:
    if len(statement.price.amounts) > 1 or statement.having(Role.VOLUME):
        return False
    return any(grammar.NEWS.intersection(token.text.split()) for token in having(statement.tokens, Role.UNKNOWN))


def _is_vetoed(statement: Statement, context: Context) -> bool:
    """A cancellation is shown all the same, since something may have been logged."""
    if having(statement.tokens, Role.VETO):
        return not statement.having(Role.WARNING)
    is_today = any(token.text.startswith("today") for token in statement.tokens)
    return bool(statement.having(Role.VETO) or having(context.others, Role.VETO)) and not is_today


def _are_apart(earlier: Statement, later: Statement) -> bool:
    if any(having(later.tokens, role) for role in (Role.TERM, Role.DELIVERY, Role.VETO)):
        return True
    if having(earlier.tokens, Role.KIND) and having(later.tokens, Role.KIND):
        return True
    have_volumes = having(earlier.tokens, Role.VOLUME) and having(later.tokens, Role.VOLUME)
    is_divided = bool(later.opener or having(later.tokens, Role.KIND) or have_volumes)
    return is_divided and earlier.price.amounts[0].is_near(later.price.amounts[0])
