"""Reads the line that an editor types, as text for the fields of a form.

Where the shorthand accounts for every word, that is what the line means. The trade's grammar would read some such
lines otherwise: to it, `2026` may be a vintage and `del` a delivery, where an editor means a volume and a company.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from assessor.engine.inputs import Kind
from deals.messages.reader.found import Choice, Found, Question
from deals.messages.reader.reading import read
from deals.messages.reader.scanning import scan
from deals.messages.reader.shorthand import LONGEST_LINE, Line, Names, read_line, without_names
from deals.messages.reader.tokens import Role
from deals.messages.reader.vocabulary import Vocabulary

_SAY_NOTHING = (Role.FILLER, Role.LINK, Role.BREAK, Role.EACH)
_PLUS = re.compile(r"\+|plus|positive|prem|over|above|ovr", re.IGNORECASE)
_TRAILING_MINUS = re.compile(r"(?<!\S)([0-9.]*[0-9])-(?!\S)")
_NUMBER = re.compile(r"[-+]?[0-9.,]+")
_ONE_SIDED = ("kind", "price", "volume", "buyer", "seller")


@dataclass(frozen=True)
class Reading:
    single: Line  # the line as one input. Unless that is all that it says, some of its words are unknown
    inputs: tuple[Line, ...] = ()  # none while there is a question
    questions: tuple[Question, ...] = ()


def read_entry(
    line: str, names: Names, vocabulary_for: Callable[[str], Vocabulary], *, market: str, answers: Mapping[str, str]
) -> Reading:
    """`vocabulary_for` gives that of a market's trading day. `answers` are by the `field` of a question."""
    short = read_line(line, names, market=market)
    if len(line) > LONGEST_LINE or (not short.unexplained and ("price" in short.fields or not short.unknown)):
        return Reading(short, (short,))
    text, named = without_names(line, names)
    text = _TRAILING_MINUS.sub(r"-\1", text)
    found, vocabulary = _on_its_own_day(text, vocabulary_for, short.market, answers)
    if not found:
        return Reading(short, (short,))
    if any(each.market and each.market not in names.markets for each in found):
        elsewhere = replace(short, market="")
        return Reading(elsewhere, (elsewhere,))
    settled = {place for place, said in _by_place(answers).items() if said.get("period")}
    found = tuple(
        each if place in settled and each.period else _with_period_code(each, text, short, vocabulary)
        for place, each in enumerate(found)
    )
    if questions := tuple(dict.fromkeys(_questions(found, names))):
        only_numbers = all(map(_NUMBER.fullmatch, short.unknown))  # the form has a place for each
        return Reading(short, (short,)) if only_numbers else Reading(short, questions=questions)
    if len(found) > 1 and named.keys() - {"source"} and not _are_two_sides([each.kind for each in found]):
        return Reading(short, questions=(Question(field="buyer", text="Which of its prices are the parties for?"),))
    left_over = _left_over(text, found, vocabulary)
    other_side = {Kind.BID: "seller", Kind.OFFER: "buyer"} if len(found) > 1 else {}
    inputs = tuple(
        _as_line(each, text, vocabulary, names, _less(named, other_side.get(each.kind or Kind.DEAL)), left_over)
        for each in found
    )
    if len(inputs) > 1:
        return Reading(short, inputs)
    single = short if set(short.unknown) <= set(inputs[0].unknown) and inputs[0].market == short.market else inputs[0]
    return Reading(single, (single,))


def as_two_way(inputs: Sequence[Line]) -> Line | None:
    """A bid and an offer on the same terms, as the bid's fields with `offer` and `offer_volume`."""
    if not _are_two_sides([each.fields.get("kind") for each in inputs]):
        return None
    bid, offer = sorted(inputs, key=lambda each: each.fields["kind"] != Kind.BID)
    fields = offer.fields | bid.fields
    # A delivery or a pricing that only one side has may be meant for that side alone.
    shared = fields.keys() - {*_ONE_SIDED, "source", "channel", "time"}
    agreed = shared | (bid.fields.keys() & offer.fields.keys() - set(_ONE_SIDED))
    if bid.market != offer.market or any(bid.fields.get(name) != offer.fields.get(name) for name in agreed):
        return None
    if "seller" in bid.fields | bid.unregistered or "buyer" in offer.fields | offer.unregistered:
        return None
    fields |= {"volume": bid.fields.get("volume", ""), "offer_volume": offer.fields.get("volume", "")}
    fields["offer"] = offer.fields["price"]
    unknown = list(dict.fromkeys([*bid.unknown, *offer.unknown]))
    return Line(bid.market, fields, unknown, bid.unregistered | offer.unregistered)


def _less(named: dict[str, str], side: str | None) -> dict[str, str]:
    return {name: value for name, value in named.items() if name != side}


def _are_two_sides(kinds: Sequence[object]) -> bool:
    return sorted(map(str, kinds)) == [Kind.BID, Kind.OFFER]


def _on_its_own_day(
    text: str, vocabulary_for: Callable[[str], Vocabulary], usual: str, answers: Mapping[str, str]
) -> tuple[tuple[Found, ...], Vocabulary]:
    """What `Apr` means depends on the day, and the day on the market that the line turns out to name."""
    by_place = _by_place(answers)
    vocabulary = vocabulary_for(usual)
    found = read(text, vocabulary, market=usual, answers=by_place, shorthand=True)
    if found and found[0].market and (own := vocabulary_for(found[0].market)).day != vocabulary.day:
        return read(text, own, market=usual, answers=by_place, shorthand=True), own
    return found, vocabulary


def _by_place(answers: Mapping[str, str]) -> dict[int, dict[str, str]]:
    by_place: dict[int, dict[str, str]] = {}
    for key, value in answers.items():
        field, _, places = key.partition(":")
        for place in re.findall(r"[0-9]{1,3}", places):
            by_place.setdefault(int(place), {})[field] = value
    return by_place


def _with_period_code(found: Found, text: str, short: Line, vocabulary: Vocabulary) -> Found:
    """In shorthand, `q2` is the code of a market's second quarter from now. To the trade it is April to June."""
    if found.market is None or found.questions:
        return found
    labels = {each.code: each.label for each in vocabulary.timings(found.market)}
    typed = [text[start:end].upper() for start, end in found.marks.get("period", ())]
    typed += [text[start:end].upper() for start, end in found.marks.get("market", ()) if text[start - 1 : start] == "."]
    code = short.fields.get("period") if found.market == short.market and not typed else None
    code = next((each for each in typed if each in labels), code)
    if not isinstance(code, str) or code not in labels or code == found.period:
        return found
    choices = (Choice(each, labels[each]) for each in (code, found.period or next(iter(labels))) if each)
    return replace(
        found, questions=(Question(field="period", text="Which delivery?", choices=tuple(dict.fromkeys(choices))),)
    )


def _questions(found: Sequence[Found], names: Names) -> Iterator[Question]:
    """Each `field` also says which inputs its answer is for. The two sides of a quote share all but price and kind."""
    for place, each in enumerate(found):
        sides = [n for n, other in enumerate(found) if other.marks.get("price") == each.marks.get("price")]
        for question in each.questions:
            is_own = question.field in ("price", "kind")
            places = [place] if is_own else sides
            which = f"Price {place + 1} of {len(found)}: " if len(places) < len(found) else ""
            choices = tuple(it for it in question.choices if question.field != "market" or it.value in names.markets)
            field = f"{question.field}:{'-'.join(map(str, places))}"
            yield Question(field=field, text=which + question.text, choices=choices)


def _left_over(text: str, found: Sequence[Found], vocabulary: Vocabulary) -> list[str]:
    """The words that gave no field. In a message, `yesterday` drops a price; here it must not pass unseen."""
    used = [
        span
        for each in found
        for name, spans in each.marks.items()
        if name not in ("buyer", "seller", "source", "against") or any(getattr(it, name) for it in found)
        for span in spans
    ]
    periods = [code for each in found for code in vocabulary.markets[each.market or ""].period_codes]
    unused = [
        text[token.start : token.end]
        for token in scan(text, 0, vocabulary, shorthand=True)
        if token.role not in _SAY_NOTHING or token.text.upper() in ("?", "-", *periods)
        if not any(start < token.end and token.start < end for start, end in used)
    ]
    unread = [words for each in found for words in each.unread]
    return list(
        dict.fromkeys([*unread, *(word for word in unused if not any(word in each.split() for each in unread))])
    )


def _as_line(
    found: Found, text: str, vocabulary: Vocabulary, names: Names, named: dict[str, str], left_over: list[str]
) -> Line:
    assert found.market
    assert found.price is not None
    has_plus = found.price > 0 and any(_PLUS.search(text[start:end]) for start, end in found.marks["price"])
    is_usual = found.pricing is vocabulary.markets[found.market].quoted and "pricing" not in found.marks
    said = {
        "kind": found.kind,
        "period": found.period,
        "price": f"{found.price:+f}" if has_plus else f"{found.price:f}",
        "volume": found.volume and _volume(found),
        "pricing": None if is_usual else found.pricing,
        "against": found.against,
        "time": found.time and found.time.isoformat("seconds" if found.time.second else "minutes"),
        "delivery_start": found.delivery_start,
        "delivery_end": found.delivery_end,
        "channel": found.channel,
    }
    fields: dict[str, str | list[str]] = {name: str(value) for name, value in said.items() if value}
    if "period" in found.marks:
        fields.setdefault("period", "")  # so that the cursor's is not taken
    if found.flags:
        fields["flags"] = [flag.value for flag in found.flags]
    fields |= named
    unknown, unregistered = list(left_over), {}
    for name, register in (("buyer", names.companies), ("seller", names.companies), ("source", names.sources)):
        if not (typed := getattr(found, name)):
            continue
        if name not in fields and (registered := register.find(typed.split())):
            fields[name] = registered
            continue
        unknown.append(typed)
        if name not in fields and name != "source":
            unregistered[name] = typed
    return Line(found.market, fields, unknown, unregistered)


def _volume(found: Found) -> str:
    """A form refuses three places, which some write for thousands."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{found.volume:f}")
