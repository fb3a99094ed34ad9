"""Which market the terms name."""

from collections.abc import Sequence
from dataclasses import dataclass

from assessor.engine.methodology import Methodology
from assessor.markets.plausible import plausible_range
from assessor.markets.words import Facet, Term, tags_of, words
from deals.messages.reader import periods, prices
from deals.messages.reader.asking import Asking
from deals.messages.reader.found import Choice
from deals.messages.reader.tokens import Amount, Delivery
from deals.messages.reader.vocabulary import Vocabulary, terms_naming

MOST_CHOICES = 9
_LATER = frozenset({"CURVE", "SWAP", "PAPER"})
_LATER_VINTAGE = "another"


@dataclass(frozen=True, kw_only=True)
class Clues:
    terms: tuple[Term, ...]
    amount: Amount
    delivery: Delivery | None
    usual: str  # the market that is meant unless the text names another
    unexplained: Sequence[str]
    words: str


def find_market(clues: Clues, vocabulary: Vocabulary, asking: Asking) -> Methodology | None:
    if answered := vocabulary.markets.get(asking.answer("market").upper()):
        return answered
    named, candidates = _named(clues, vocabulary)
    if named and not clues.unexplained:
        return vocabulary.markets[named]
    text = "Which market?"
    if clues.unexplained:
        text = f"Which market? “{' '.join(clues.unexplained)}” is not understood."
    elif clues.terms and not vocabulary.fitting(clues.terms):
        text = "Which market? None fits all of these words."
    codes = list(dict.fromkeys(filter(None, [named, *candidates])))[:MOST_CHOICES]
    asking.ask("market", text, (Choice(code, vocabulary.markets[code].name) for code in codes), clues.words)
    return None


def _named(clues: Clues, vocabulary: Vocabulary) -> tuple[str, list[str]]:
    """The market if there is just one, and the likeliest otherwise."""
    terms = clues.terms
    if not terms:
        return clues.usual, []
    fitting = vocabulary.fitting(terms)
    if not fitting:
        return "", _nearest(terms, vocabulary)
    whole = {term.market for term in terms if term.market} & fitting
    if len(whole) == 1:
        return whole.pop(), []
    unsaid = {code: _unsaid(code, clues, vocabulary) for code in fitting if _has_vintage(code, clues, vocabulary)}
    complete = [code for code, tags in unsaid.items() if not tags]
    if clues.usual in unsaid and (not complete or clues.usual in complete or unsaid[clues.usual] <= _LATER):
        return clues.usual, []
    if len(complete) > 1:
        complete = [code for code in complete if prices.could_be(clues.amount, vocabulary.markets[code])] or complete
    if len(complete) > 1 and clues.delivery and clues.delivery.vintage:
        complete = [code for code in complete if periods.has(clues.delivery, code, vocabulary)] or complete
    ranked = _ranked(unsaid or {code: set() for code in fitting}, complete, clues)
    if len(complete) != 1:
        return "", ranked
    delivery = clues.delivery
    if delivery and not delivery.code and not periods.has(delivery, complete[0], vocabulary):
        further_out = [code for code in ranked if unsaid[code] and unsaid[code] <= _LATER]
        if further_out := [code for code in further_out if periods.has(delivery, code, vocabulary)]:
            return "", [*further_out, *complete]
    return complete[0], ranked


def _ranked(unsaid: dict[str, set[str]], complete: list[str], clues: Clues) -> list[str]:
    """Curves and swaps are offered only where a delivery is named, or there is nothing else."""
    usual = set(tags_of(clues.usual).parts)

    def rank(code: str) -> tuple[bool, int, bool, int, str]:
        shared = len(usual.intersection(tags_of(code).parts))
        return code not in complete, -shared, bool(unsaid[code] & _LATER), len(unsaid[code]), code

    codes = sorted(unsaid, key=rank)
    return codes if clues.delivery else [code for code in codes if not unsaid[code] & _LATER] or codes


def _unsaid(code: str, clues: Clues, vocabulary: Vocabulary) -> set[str]:
    tagged = tags_of(code)
    unsaid = set(tagged.needed).difference(
        *(tags for term in clues.terms for tags in term.meanings if tags <= tagged.fitting)
    )
    unsaid.discard(_vintage(clues, vocabulary))
    if clues.amount.per == "%":
        unsaid.discard("PERCENT")
    if clues.amount.per == "WS":
        unsaid.discard("WORLDSCALE")
    if clues.amount.sign and "PREMIUM" in unsaid:
        bounds = plausible_range(vocabulary.markets[code])
        unsaid -= {"PREMIUM"} if bounds and bounds.is_spread else set()
    products = {tag for term in terms_naming(code) if term.facet is Facet.PRODUCT for tag in term.meanings[0]}
    if len(clues.terms) == 1 and clues.terms[0].facet is Facet.PLACE and len(clues.terms[0].meanings[0]) == 1:
        unsaid |= products
    return unsaid


def _vintage(clues: Clues, vocabulary: Vocabulary) -> str:
    """The tag for the vintage that was named, where each vintage is a market of its own."""
    year = clues.delivery.vintage if clues.delivery else 0
    return words().vintages.get(year - vocabulary.day.year, _LATER_VINTAGE) if year else ""


def _has_vintage(code: str, clues: Clues, vocabulary: Vocabulary) -> bool:
    own = set(tags_of(code).parts) & words().vintage_tags
    vintage = _vintage(clues, vocabulary)
    return (
        not own
        or not vintage
        or vintage in own
        or (vintage == _LATER_VINTAGE and own.isdisjoint(words().vintages.values()))
    )


def _nearest(terms: tuple[Term, ...], vocabulary: Vocabulary) -> list[str]:
    """Those that fit once one term is left out, qualifiers first."""
    order = [Facet.QUALIFIER, Facet.PLACE, Facet.PRODUCT]
    said = {tag for term in terms for tags in term.meanings for tag in tags}
    for left_out in sorted(terms, key=lambda term: order.index(term.facet)):
        rest = [term for term in terms if term is not left_out]
        if rest and (codes := vocabulary.fitting(rest)):
            return sorted(codes, key=lambda code: (len(tags_of(code).needed - said), code))
    return []
