"""What headings and earlier prices say of a statement that does not say it all itself."""

import re
from dataclasses import dataclass, replace

from assessor.markets.words import Facet, words
from deals.messages.reader import grammar
from deals.messages.reader.statements import Statement
from deals.messages.reader.tokens import Delivery, Role, Token, having, terms_of
from deals.messages.reader.vocabulary import Vocabulary

_HEADING_ROLES = (Role.TERM, Role.DELIVERY, Role.KIND, Role.FLAG, Role.VETO, Role.WARNING, Role.UNKNOWN)
LONGEST_HEADING = 12  # tokens


@dataclass(frozen=True)
class Context:
    terms: tuple[Token, ...] = ()
    deliveries: tuple[Token, ...] = ()
    others: tuple[Token, ...] = ()  # kinds, flags, vetoes and warnings
    unknown: tuple[Token, ...] = ()  # a heading's words that may name a place or product
    is_heading: bool = True
    delivery_in_doubt: bool = False


def under_heading(
    context: Context, tokens: list[Token], vocabulary: Vocabulary, *, is_subject: bool = False
) -> Context:
    """The context after a line that has no price. Most such lines are chatter, and change nothing."""
    if not tokens or tokens[-1].text == "?":
        return context
    said = [token for token in tokens if token.role in _HEADING_ROLES]
    terms, unknown = having(said, Role.TERM), having(said, Role.UNKNOWN)
    vetoes = {token.value for token in having(said, Role.VETO)}
    is_marked = is_subject or tokens[-1].text == ":"
    if not is_marked and (len(tokens) > LONGEST_HEADING or unknown or vetoes - {grammar.PAST} or not said):
        return (
            replace(context, terms=(), unknown=())
            if terms and not vocabulary.fitting(terms_of([*context.terms, *terms]))
            else context
        )
    if vetoes - {grammar.PAST} and terms:
        return context
    others = tuple(
        token
        for token in said
        if token.role in (Role.KIND, Role.FLAG, Role.WARNING) or token.is_a(Role.VETO, grammar.PAST)
    )
    if terms and not others and not any(token.text.startswith("today") for token in tokens):
        others = context.others
    deliveries = tuple(
        token for token in having(said, Role.DELIVERY) if not (token.delivery and token.delivery.days and is_subject)
    )
    names_a_place = any(term.facet is Facet.PLACE for term in terms_of(terms))
    if unknown and not terms and not others and not is_subject:
        return Context(unknown=tuple(unknown), others=context.others)
    merged = (
        (*_lacking(terms, context, vocabulary, only=(Facet.PRODUCT,) if names_a_place else ()), *terms)
        if terms
        else context.terms
    )
    return Context(
        merged,
        deliveries or (() if terms else context.deliveries),
        others,
        tuple(unknown) if terms and not is_subject else (),
    )


def within(context: Context, statement: Statement, vocabulary: Vocabulary) -> Context:
    """All that holds for a statement. It is also the context of the next price of its line."""
    _settle_period_codes(statement, context, vocabulary)
    own = having(statement.tokens, Role.TERM)
    inherited = _lacking(own, context, vocabulary)
    deliveries = tuple(having(statement.tokens, Role.DELIVERY))
    changes_market = any(token.is_product for token in own) and not context.is_heading
    names_a_place = any(term.facet is Facet.PLACE for term in terms_of(own))
    return Context(
        terms=(*inherited, *own),
        deliveries=_timing(deliveries, context, bool(own)) if not (changes_market and names_a_place) else deliveries,
        others=context.others,
        unknown=() if names_a_place else context.unknown,
        is_heading=False,
        delivery_in_doubt=not deliveries and (changes_market or context.delivery_in_doubt),
    )


def _timing(own: tuple[Token, ...], context: Context, has_terms: bool) -> tuple[Token, ...]:
    """A vintage outlasts a change of month: `CCA V26 Mar 31.50, Dec 32.80`."""
    if not own:
        return context.deliveries
    if has_terms or any(_is_year(token) for token in own):
        return own
    return (*(token for token in context.deliveries if _is_year(token)), *own)


def _is_year(token: Token) -> bool:
    return token.delivery is not None and bool(token.delivery.vintage)


def _lacking(
    own: list[Token], context: Context, vocabulary: Vocabulary, only: tuple[Facet, ...] = ()
) -> tuple[Token, ...]:
    """The context's terms that the statement does not replace."""
    if not own:
        return context.terms
    said = terms_of(own)
    facets = {term.facet for term in said}
    if facets >= {Facet.PLACE, Facet.PRODUCT} and not context.is_heading:
        return ()
    kept: list[Token] = []
    for facet in only or Facet:
        group = [token for token in context.terms if token.term and token.term.facet is facet]
        if facet is Facet.QUALIFIER:
            if Facet.PRODUCT in facets or Facet.QUALIFIER in facets:
                group = [token for token in group if token.term and token.term.meanings[0] <= words().lasting]
            for token in group:
                kept += [token] if vocabulary.fitting(terms_of([*kept, token, *own])) else []
        elif facet not in facets:
            # A place that does not fit stays, so that there is a question, unless the product needs no place.
            fits = vocabulary.fitting(terms_of([*kept, *group, *own]))
            kept += group if fits or len(vocabulary.fitting(said)) > 2 else []
        elif facet is Facet.PRODUCT and context.is_heading and vocabulary.fitting(terms_of([*kept, *group, *own])):
            kept += group
    return tuple(replace(token, term=replace(token.term, market="")) for token in kept if token.term)


def _settle_period_codes(statement: Statement, context: Context, vocabulary: Vocabulary) -> None:
    """`C2` is ethane or the second cycle, and `M2` a grade or a month. It is the period where the market has one."""
    terms = having(statement.tokens, Role.TERM)
    for token in reversed(terms):
        if not re.fullmatch(r"[cmv]\d", token.text):
            continue
        rest = [each for each in having(statement.tokens, Role.TERM) if each is not token]
        rest = [*_lacking(rest, context, vocabulary), *rest]
        if any(each.is_product for each in rest) and not vocabulary.fitting(terms_of([*rest, token])):
            code = token.text.upper()
            if any(code in vocabulary.markets[each].period_codes for each in vocabulary.fitting(terms_of(rest))):
                token.role, token.delivery = Role.DELIVERY, Delivery(code=code)
