"""What a person is asked to confirm: a message's inputs in the desk's terms, and what is still in doubt."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal

from assessor.engine.doubts import is_differential
from assessor.engine.inputs import Channel, Flag, Kind, Terms
from assessor.engine.methodology import Methodology
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from deals.log.models import Input
from deals.log.reported import Reported
from deals.messages.formats.keys import key_of
from deals.messages.lexicon import Lexicon
from deals.messages.models import InboxMessage, Sender
from deals.messages.reader.found import Answers, Choice, Found, Question
from deals.sources.models import Company, Source
from deals.sources.register import find

Doubt = Callable[[MarketDay, Terms], str]
"""The question about a price that is far from its market, or a blank."""

NEAR = timedelta(hours=2)  # two reports further apart than this are of two deals
YES, NO = "yes", "no"
OUR_FIELDS = ("new_buyer", "new_seller", "same", "meant")


@dataclass
class Line:
    place: int
    found: Found
    questions: list[Question]
    market: Market | None = None
    rules: Methodology | None = None
    period: str = ""  # in the trade's words
    terms: Terms | None = None
    parties: dict[str, str] = field(default_factory=dict)
    unregistered: set[str] = field(default_factory=set)  # companies to add
    same_as: Input | None = None

    @property
    def price(self) -> str:
        price = self.found.price
        signed = self.rules and self.terms and is_differential(self.rules, self.terms)
        return "" if price is None else f"{price:+,f}" if signed else f"{price:,f}"

    @property
    def volume(self) -> str:
        unit = self.rules.volume_unit if self.rules else ""
        return "" if self.found.volume is None else f"{Decimal(self.found.volume).normalize():,f} {unit}"

    def reported(self, source: Source) -> Reported:
        assert self.market
        assert self.terms
        return Reported(market=self.market.code, terms=self.terms, source=source.name, **self.parties)


@dataclass(frozen=True)
class Proposed:
    message: InboxMessage
    source: Source | None
    lines: Sequence[Line]

    @property
    def zone(self) -> tzinfo:
        """Of its first market."""
        return next((line.rules.tz for line in self.lines if line.rules), UTC)

    @property
    def digest(self) -> str:
        """Of what is shown. A word that a colleague has taught since may change a reading."""
        return key_of(
            *(
                (it.market, it.terms and replace(it.terms, flags=frozenset()), it.found.flags, it.parties, it.same_as)
                for it in self.lines
            )
        )

    @property
    def pieces(self) -> Iterator[tuple[str, str]]:
        """The text, each part with the field that it gave, or a blank."""
        text, done = self.message.text, 0
        marks = {(*span, name) for line in self.lines for name, spans in line.found.marks.items() for span in spans}
        for start, end, name in sorted(marks):
            if start >= done:
                yield text[done:start], ""
                yield text[start:end], name
                done = end
        yield text[done:], ""


def source_of(message: InboxMessage) -> Source | None:
    if message.source_id or not message.sender_key:
        return message.source
    known = Sender.objects.filter(key=message.sender_key).select_related("source").first()
    return known.source if known else None


def propose(
    message: InboxMessage,
    lexicon: Lexicon,
    *,
    source: Source | None = None,
    answers: Answers | None = None,
    doubt: Doubt | None = None,
) -> Proposed:
    source, answers = source or source_of(message), answers or {}
    theirs = {
        place: {name: it for name, it in said.items() if name not in OUR_FIELDS} for place, said in answers.items()
    }
    lines = []
    for place, found in enumerate(lexicon.read(message, source.pk if source else None, theirs)):
        line, said = Line(place, found, list(found.questions)), dict(answers.get(place, {}))
        lines.append(line)
        if found.market:
            _fill(line, message, lexicon, lexicon.markets[found.market])
        if line.market and line.terms:
            _name_parties(line, said)
            _match(line, said, source)
            day = MarketDay(line.market, lexicon.day_of(message, line.market.report_id))
            if doubt and not line.same_as and said.get("meant") != YES and (text := doubt(day, line.terms)):
                line.questions.append(Question(field="meant", text=text, choices=(Choice(YES, "It is right"),)))
    return Proposed(message, source, lines)


def _fill(line: Line, message: InboxMessage, lexicon: Lexicon, market: Market) -> None:
    found, day = line.found, lexicon.day_of(message, market.report_id)
    vocabulary = lexicon.vocabulary(day)
    line.market, line.rules = market, lexicon.rulebook.rules_on(market, day)
    period = found.period or ""
    if line.rules is None or found.questions or found.price is None or found.kind is None:
        line.period = period
        return
    if period or not found.delivery_start:
        labels = {each.code: each.label for each in vocabulary.timings(market.code)}
        line.period = labels.get(period or line.rules.period_codes[0], period)
    line.terms = Terms(
        kind=found.kind,
        time=datetime.combine(day, found.time, line.rules.tz) if found.time else message.sent,
        period=period,
        price=found.price,
        pricing=found.pricing,
        against=found.against or "",
        volume=found.volume,
        delivery_start=found.delivery_start,
        delivery_end=found.delivery_end,
        flags=frozenset(found.flags),
        channel=Channel(message.channel),
    )


def _name_parties(line: Line, said: dict[str, str]) -> None:
    for side, name in (("buyer", line.found.buyer), ("seller", line.found.seller)):
        if not name:
            continue
        if known := find(Company, name):
            line.parties[side] = known.name
            continue
        near = list(Company.objects.filter(name__istartswith=name).order_by("name")[:5])
        answer = said.get(f"new_{side}")
        if chosen := next((each for each in near if str(each.pk) == answer), None):
            line.parties[side] = chosen.name
        elif answer == YES:
            line.parties[side] = name
            line.unregistered.add(name)
        elif answer != NO:
            choices = (*(Choice(str(it.pk), it.name) for it in near), Choice(YES, "Add it"), Choice(NO, "Leave it out"))
            text = f"The {side}, “{name}”, is not in the register."
            line.questions.append(Question(field=f"new_{side}", text=text, choices=choices))


def _match(line: Line, said: dict[str, str], source: Source | None) -> None:
    """Another source's report with the same terms and parties is of the same deal. Short of that, a person says."""
    terms, rules = line.terms, line.rules
    if not (terms and rules and terms.kind is Kind.DEAL):
        return
    alike = Input.objects.filter(
        market=line.market,
        kind=Kind.DEAL.value,
        price=terms.price,
        time__range=(terms.time - NEAR, terms.time + NEAR),
    )
    for key in sorted({row.key for row in alike}):
        row = Input.objects.revisions_of(key).reverse()[0]
        logged = row.terms
        if (
            Flag.VOID in logged.flags
            or logged.price != terms.price
            or is_differential(rules, logged) != is_differential(rules, terms)
            or (logged.period and terms.period and logged.period != terms.period)
            or terms.volume not in (None, logged.volume)
        ):
            continue
        pairs = [(line.parties.get(side), getattr(row, side)) for side in ("buyer", "seller")]
        agreed = [name == party.name for name, party in pairs if name and party]
        if not all(agreed) or said.get("same") == NO:
            continue
        is_certain = (
            len(agreed) == len(pairs)
            and source not in (None, row.source)
            and terms.flags <= logged.flags
            and _particulars(rules, terms) == _particulars(rules, logged)
        )
        if is_certain or said.get("same") == YES:
            line.same_as = row
        else:
            text = f"{row.source} reported a deal like it at {row.time.astimezone(rules.tz):%H:%M}, #{row.key}."
            choices = (Choice(YES, "The same deal"), Choice(NO, "Another deal"))
            line.questions.append(Question(field="same", text=text, choices=choices))
        return


def _particulars(rules: Methodology, terms: Terms) -> tuple[object, ...]:
    period = terms.period or (None if terms.delivery_start else rules.period_codes[0])
    return (
        period,
        terms.delivery_start,
        terms.delivery_end,
        terms.against,
        terms.volume,
        terms.unit or rules.volume_unit,
    )
