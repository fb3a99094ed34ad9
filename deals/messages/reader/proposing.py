"""Makes an input of one price of a statement."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from assessor.engine.inputs import Channel, Flag, Kind, Pricing
from deals.messages.reader import grammar
from deals.messages.reader.asking import Asking
from deals.messages.reader.context import Context
from deals.messages.reader.found import Found
from deals.messages.reader.kinds import find_kind
from deals.messages.reader.markets import Clues, find_market
from deals.messages.reader.periods import Placed, find_period, merged
from deals.messages.reader.prices import find_price
from deals.messages.reader.references import find_reference
from deals.messages.reader.statements import Statement
from deals.messages.reader.times import find_time
from deals.messages.reader.tokens import Quantity, Role, Token, having, terms_of
from deals.messages.reader.vocabulary import Vocabulary
from deals.messages.reader.volumes import find_volume

_SPREAD = "This looks like a spread between two prices. Type the price of one leg, or dismiss it."


@dataclass(frozen=True)
class Proposer:
    text: str
    vocabulary: Vocabulary
    usual: str  # the market that is meant unless the text names another
    shorthand: bool

    def propose(
        self, statement: Statement, context: Context, side: int, answers: Mapping[str, str], doubt: str
    ) -> Found:
        asking, vocabulary, price = Asking(answers), self.vocabulary, statement.price
        amount = price.amounts[side]
        said = {role: statement.having(role) or having(context.others, role) for role in _SAID}
        if len(price.amounts) > 1:  # a heading such as "Deals" says nothing of a two-way quote under it
            said[Role.KIND] = statement.having(Role.KIND)
        warnings = {token.value for token in said[Role.WARNING]}
        delivery = merged(token.delivery for token in context.deliveries if token.delivery)
        unknown = [*context.unknown, *having(statement.tokens, Role.UNKNOWN)]
        clues = Clues(
            terms=terms_of(context.terms),
            amount=amount,
            delivery=delivery,
            usual=self.usual,
            unexplained=[] if self.shorthand else [self._typed(token) for token in unknown],
            words=self._words_in_doubt(statement),
        )
        rules = find_market(clues, vocabulary, asking)

        kind = find_kind(said[Role.KIND], price, side, warnings, asking, unsaid=self._unsaid_kind(said))
        quantities = [token.quantity for token in said[Role.VOLUME] if token.quantity]
        strays = having(statement.tokens, Role.STRAY)
        if strays and (quantities or len(strays) > 1):
            doubt = doubt or f"“{self._typed(strays[0])}” is not understood."
        elif strays:
            quantities = [Quantity(strays[0].amounts[0].size, scales=(1000, 1))]
        doubt = _SPREAD if grammar.SPREAD in warnings else doubt

        placed, reading, against = Placed(), None, None
        if rules:
            placed = find_period(delivery, rules.code, vocabulary, asking, in_doubt=context.delivery_in_doubt)
            over = price.over or tuple(having(statement.tokens, Role.REFERENCE) if amount.sign else ())
            reading = find_price(amount, rules, _pricing(said, over), asking, doubt=doubt, shorthand=self.shorthand)
            if reading and reading.pricing is Pricing.DIFFERENTIAL:
                against = find_reference(over, rules, placed.period, vocabulary, asking)
        buyer, seller = (self._one(said[role]) for role in (Role.BUYER, Role.SELLER))
        flags = [*having(context.others, Role.FLAG), *having([*statement.tokens, *statement.borrowed], Role.FLAG)]
        overruled = [
            token for role in (Role.PRICING, Role.CHANNEL) for token in said[role] if token.value != said[role][0].value
        ]
        return Found(
            market=rules.code if rules else None,
            period=placed.period,
            kind=kind,
            pricing=reading.pricing if reading else None,
            against=against,
            price=reading.price if reading else None if rules else amount.value,
            volume=find_volume(quantities, rules, asking, repeated=bool(said[Role.REPEAT])),
            time=find_time(said[Role.TIME], rules, vocabulary.day, asking, shorthand=self.shorthand),
            delivery_start=placed.start,
            delivery_end=placed.end,
            flags=tuple(dict.fromkeys(Flag(token.value) for token in flags)),
            buyer=buyer if kind is not Kind.OFFER or len(price.amounts) == 1 else None,
            seller=seller if kind is not Kind.BID or len(price.amounts) == 1 else None,
            source=self._one(said[Role.SOURCE]),
            channel=next((Channel(token.value) for token in said[Role.CHANNEL]), None),
            unread=tuple(
                self._typed(token)
                for token in [*unknown, *statement.aside, *strays, *having(statement.tokens, Role.NAME), *overruled]
            ),
            questions=tuple(asking.questions),
            marks=_marks(
                market=context.terms,
                period=context.deliveries,
                price=[price],
                against=price.over,
                flags=flags,
                **{role.name.lower(): said[role] for role in _MARKED},
            ),
        )

    def _unsaid_kind(self, said: Mapping[Role, list[Token]]) -> Kind | None:
        return Kind.DEAL if self.shorthand or (said[Role.BUYER] and said[Role.SELLER]) else None

    def _typed(self, token: Token) -> str:
        return self.text[token.start : token.end] if token.start >= 0 else token.text

    def _one(self, tokens: list[Token]) -> str | None:
        return self._typed(tokens[0]) if len({token.text for token in tokens}) == 1 else None

    def _words_in_doubt(self, statement: Statement) -> str:
        """Only words that stand together can be remembered as a phrase."""
        places = [n for n, token in enumerate(statement.tokens) if token.role in (Role.TERM, Role.UNKNOWN)]
        if not places or places[-1] - places[0] >= len(places):
            return ""
        typed = self.text[statement.tokens[places[0]].start : statement.tokens[places[-1]].end]
        return " ".join(typed.casefold().split())


_MARKED = (Role.KIND, Role.PRICING, Role.VOLUME, Role.TIME, Role.BUYER, Role.SELLER, Role.SOURCE, Role.CHANNEL)
_SAID = (*_MARKED, Role.WARNING, Role.REPEAT)


def _pricing(said: Mapping[Role, list[Token]], over: tuple[Token, ...]) -> Pricing | None:
    named = [Pricing(token.value) for token in said[Role.PRICING]]
    return named[0] if named else Pricing.DIFFERENTIAL if over else None


def _marks(**fields: Iterable[Token]) -> dict[str, tuple[tuple[int, int], ...]]:
    """The subject's words lie before the text, and are left out."""
    spans = {
        name: sorted({(each.start, each.end) for each in tokens if each.start >= 0}) for name, tokens in fields.items()
    }
    return {name: tuple(found) for name, found in spans.items() if found}
