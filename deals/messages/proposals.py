"""What a person is asked to confirm: a message's inputs in the desk's terms, and what is still in doubt."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, tzinfo
from decimal import Decimal

from assessor.engine.doubts import is_differential
from assessor.engine.inputs import Channel, Kind, Terms
from assessor.engine.methodology import Methodology
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from deals.log.clerk import CLOCK_DRIFT
from deals.log.models import Input
from deals.log.reported import Reported
from deals.messages.formats.keys import key_of
from deals.messages.lexicon import Lexicon
from deals.messages.likeness import deals_like
from deals.messages.models import InboxMessage, Sender
from deals.messages.reader.found import Answers, Choice, Found, Question
from deals.sources.models import Company, Source
from deals.sources.register import find

Doubt = Callable[[MarketDay, Terms], str]
"""The question about a price that is far from its market, or a blank."""

MOST_ALIKE = 8  # with "Another deal", one for each number key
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
        place: {
            name: _in_figures(it) if name == "volume" else it for name, it in said.items() if name not in OUR_FIELDS
        }
        for place, said in answers.items()
    }
    cited = message.citations.all()  # by an editor of another of its reports
    done = {each.input.market.code for each in cited}
    done_at = {tuple(span) for each in cited for span in each.marks.get("price", ())}
    lines: list[Line] = []
    for place, found in enumerate(lexicon.read(message, source.pk if source else None, theirs)):
        if found.market in done or (not found.market and done_at & set(found.marks.get("price", ()))):
            continue
        line, said = Line(place, found, list(found.questions)), dict(answers.get(place, {}))
        lines.append(line)
        if found.market:
            _fill(line, message, lexicon, lexicon.markets[found.market])
        if line.market and line.terms:
            _name_parties(line, said)
            _match(line, said, source, lines[:-1])
            if not line.same_as:
                _ask_what_the_log_needs(line, said, message)
            day = MarketDay(line.market, lexicon.day_of(message, line.market.report_id))
            if doubt and not line.same_as and said.get("meant") != YES and (text := doubt(day, line.terms)):
                line.questions.append(Question(field="meant", text=text, choices=(Choice(YES, "It is right"),)))
    return Proposed(message, source, lines)


def _in_figures(volume: str) -> str:
    """`25,000` and `25k` as `25000`. A unit is not understood, and is asked about again."""
    if re.fullmatch(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+", volume):
        return volume.replace(",", "")
    return f"{volume[:-1]}000" if re.fullmatch(r"[0-9]+[kK]", volume) else volume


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


def _match(line: Line, said: dict[str, str], source: Source | None, earlier: Sequence[Line]) -> None:
    """Another source's report with the same terms and parties is of the same deal. Short of that, a person says."""
    terms, rules, answer = line.terms, line.rules, said.get("same")
    if not (line.market and terms and rules and terms.kind is Kind.DEAL) or answer == NO:
        return
    taken = {each.same_as.key for each in earlier if each.same_as}
    alike = [it for it in deals_like(line.market, rules, terms, line.parties, source) if it.row.key not in taken]
    another = Choice(NO, "Another deal")
    if chosen := next((it for it in alike if str(it.row.key) == answer), None):
        line.same_as = chosen.row
    elif alike and (alike[0].is_certain or answer == YES):
        line.same_as = alike[0].row
    elif alike:
        first, *others = (it.row for it in alike[:MOST_ALIKE])
        text = f"{first.source} reported a deal like it at {first.time.astimezone(rules.tz):%H:%M}, #{first.key}."
        more = (Choice(str(it.key), f"#{it.key}, {it.source} at {it.time.astimezone(rules.tz):%H:%M}") for it in others)
        line.questions.append(Question(field="same", text=text, choices=(Choice(YES, "The same deal"), another, *more)))
    elif any((it.market, it.terms, it.parties) == (line.market, terms, line.parties) for it in earlier):
        text = "The message has this deal twice. If it is only repeated, untick it."
        line.questions.append(Question(field="same", text=text, choices=(another,)))


def _ask_what_the_log_needs(line: Line, said: dict[str, str], message: InboxMessage) -> None:
    assert line.terms
    assert line.rules
    if line.terms.kind is Kind.DEAL and line.terms.volume is None:
        text = f"How much was traded, in {line.rules.volume_unit}? Type only the figure, such as 25,000 or 25k."
        line.questions.append(Question(field="volume", text=text))
    if line.terms.time > message.at + CLOCK_DRIFT and not (said.get("time") and line.found.time):
        arrived = f"{message.at.astimezone(line.rules.tz):%H:%M}"
        text = (
            f"Its time is after its arrival at {arrived}. At what time today was it? "
            "If it is of an earlier day, dismiss it and paste it again under its date."
        )
        line.questions.append(Question(field="time", text=text, choices=(Choice(arrived, arrived),)))
