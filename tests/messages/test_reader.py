from datetime import date, time
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessor.engine.almanac import Almanac
from assessor.markets.plausible import plausible_range
from assessor.markets.words import tags_of, words
from deals.messages.reader import Vocabulary, read
from deals.messages.reader.reading import MOST_CHARACTERS
from tests.messages.reading import DAY, vocabulary


def said(text, words=None, **options):
    """Each input as its market, period, kind, price and volume, and then the fields in question."""
    return [
        " ".join(
            [
                str(value)
                for value in (each.market, each.period, each.kind, each.price, each.volume)
                if value is not None
            ]
            + [f"{question.field}?" for question in each.questions]
        )
        for each in read(text, words or vocabulary(), **options)
    ]


@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        ("usgc cbob traded minus 7 1/4 50kb", ["USGC-CBOB deal -7.25 50000"]),
        ("gc jet done -12, up from -13 yesterday", ["USGC-JET deal -12"]),
        ("gc jet traded -12 yesterday, -11.5 done today", ["USGC-JET deal -11.5"]),
        ("gc jet -12 bid no offers", ["USGC-JET bid -12"]),
        ("gc unl $2.2850 done", ["USGC-UNL deal 228.5"]),
        ("gc unl 13.5 -0.0225 done", ["USGC-UNL deal -2.25"]),
        ("gc unl -3 bid c2 -3.5 bid", ["USGC-UNL bid -3", "USGC-UNL C2 bid -3.5"]),
        ("screen at 2.3150, gc unl -3 bid", ["USGC-UNL bid -3"]),
        ("tet propane 78.125/375", ["MB-PROPANE-TET bid 78.125", "MB-PROPANE-TET offer 78.375"]),
        ("LA carbob +46 done, SF +44 bid", ["LA-CARBOB deal 46", "SF-CARBOB bid 44"]),
        ("CCA V27 Dec 32.50 done 25k", ["CCA-NEXT FORWARD deal 32.50 25000"]),
        ("D4 RINs 2025 1.05 bid", ["RIN-D4 PREVIOUS bid 105"]),
        ("sing jet MOPS +0.50 offered 100kb", ["SING-JET-PREMIUM offer 0.50 100000"]),
        ("Gulf Coast:\nulsd -6 bid\n\nChicago:\nrbob +2 offer", ["USGC-ULSD bid -6", "CHICAGO-RBOB offer 2"]),
    ],
)
def test_what_has_one_meaning_is_read(text, inputs):
    assert said(text) == inputs


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("gc unl -2.25 done into Atlanta", "market"),
        ("gc zorp unl -2.25 done", "market"),
        ("Zorpville:\nazrbob +30 bid", "market"),
        ("widgets traded at $4.25", "market"),
        ("NYH RBOB -1 done", "market"),
        ("gc unl Apr/May +2.5 done", "price"),
        ("conway propane $71.25 done", "price"),
        ("bz korea EUR 800 done", "price"),
        ("gc jet -12 done. cancel that", "kind"),
        ("gc jet -12 25kb", "kind"),
        ("conway propane traded between 71 and 72", "kind"),
        ("bz korea May 865 done", "period"),
        ("gc premium +22 over the screen done", "against"),
        ("gc jet -12 done 25mb", "volume"),
        ("gc jet -12 done at 2:15", "time"),
    ],
)
def test_what_has_two_meanings_is_a_question(text, field):
    found = read(text, vocabulary())[0]
    assert [question.field for question in found.questions] == [field]
    assert getattr(found, field) is None


@pytest.mark.parametrize(
    "text",
    [
        "gc jet -12 done yesterday",
        "Yesterday's deals:\ngc jet -12 25kb",
        "did gc jet trade at -12?",
        "gc jet never traded at -12",
        "if gc jet trades at -12 call me",
        "RBOB futures settled 231.00, up 2.5",
        "I have 3 meetings at 2, lunch was $25",
    ],
)
def test_chatter_gives_nothing(text):
    assert said(text) == []


def test_answer_settles_what_depends_on_it():
    text = "gc jet -12 bid\nMB propane Apr done .7825 25kb"
    assert said(text)[1] == "deal 0.7825 25000 market?"
    assert said(text, answers={1: {"market": "mb-propane-tet"}}) == [
        "USGC-JET bid -12",
        "MB-PROPANE-TET OUT deal 78.25 25000",
    ]


@pytest.mark.parametrize(("answer", "pricing"), [("-46", "differential"), ("+46", "differential"), ("46", "fixed")])
def test_each_choice_of_sign_gives_its_own_price(answer, pricing):
    (question,) = read("la jet 46 done", vocabulary())[0].questions
    (found,) = read("la jet 46 done", vocabulary(), answers={0: {"price": answer}})
    assert answer in [choice.value for choice in question.choices]
    assert (found.price, found.pricing, found.questions) == (Decimal(answer), pricing, ())


def test_answer_that_cannot_be_read_leaves_the_question():
    assert said("la jet 46 done", answers={0: {"price": "soon"}}) == ["LA-JET deal price?"]


def test_words_in_doubt_can_be_taught_to_one_vocabulary():
    text = "Belvieu  Pro done 78.25"
    taught = vocabulary().with_words({read(text, vocabulary())[0].questions[0].words: "MB-PROPANE-NONTET"})
    assert said(text, taught) == ["MB-PROPANE-NONTET deal 78.25"]
    assert said(text) == ["deal 78.25 market?"]


def test_known_name_is_a_party_where_an_unknown_word_is_a_question():
    text = "gc jet Alder bid -12"
    assert said(text) == ["bid -12 market?"]
    assert read(text, vocabulary().with_names(["Alder Energy"]))[0].buyer == "Alder"


def test_marks_are_places_in_the_text_and_not_in_the_subject():
    text = "İ ß\nAlder Energy sold 25kb to Birch at 12 under, 10:42 CT, p&c"
    (found,) = read(text, vocabulary(), subject="RE: Gulf Coast jet")
    assert (found.market, found.time) == ("USGC-JET", time(11, 42))
    assert {name: [text[start:end] for start, end in spans] for name, spans in found.marks.items()} == {
        "seller": ["Alder Energy"],
        "kind": ["sold"],
        "volume": ["25kb"],
        "buyer": ["Birch"],
        "price": ["12 under"],
        "time": ["10:42 CT"],
        "flags": ["p&c"],
    }


def test_named_days_are_the_delivery():
    (found,) = read("nwe naphtha 20-25 Mar sold at 612", vocabulary())
    assert (found.delivery_start, found.delivery_end) == (date(2026, 3, 20), date(2026, 3, 25))


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("usgc unl 2.25 25kb", {"kind": "deal", "price": Decimal("2.25"), "pricing": "differential"}),
        ("USGC-UNL.C2 25 kb @ +1.5, Alder Energy / BTX", {"period": "C2", "buyer": "Alder Energy", "seller": "BTX"}),
        ("usgc ulsd bid -3 alder via demo chat", {"buyer": "alder", "source": "demo", "channel": "chat"}),
        ("usgc unl 25,000 (1.25) paper", {"price": Decimal("-1.25"), "volume": 25000, "flags": ("paper",)}),
        ("offer 2 /birch 2:15 pm c2", {"market": "USGC-UNL", "period": "C2", "seller": "birch", "time": time(14, 15)}),
        ("228.5 fixed soonish", {"kind": "deal", "pricing": "fixed", "unread": ("soonish",)}),
        ("practice 80.25 500", {"market": "PRACTICE", "volume": 500}),
    ],
)
def test_editors_shorthand_stands_as_typed(text, fields):
    (found,) = read(text, vocabulary(), market="USGC-UNL", shorthand=True)
    assert {name: getattr(found, name) for name in fields} == fields
    assert found.questions == ()


def test_every_traded_market_is_named_by_its_code_and_its_name():
    for code, rules in vocabulary().markets.items():
        for name in (code, rules.name):
            assert [each.market for each in read(f"{name} bid at 77.25", vocabulary())] == [code], name


def test_every_traded_market_is_named_by_the_trades_words():
    unnamed = []
    for code, rules in vocabulary().markets.items():
        bounds = plausible_range(rules)
        spelt = [_spelling(part) for part in tags_of(code).parts if part in tags_of(code).needed or _spelling(part)]
        price = f"{bounds.high / 2:.2f}" if bounds and bounds.high else "77.25"
        found = read(f"{' '.join(filter(None, spelt))} bid at {price}", vocabulary())[0]
        offered = [choice.value for question in found.questions for choice in question.choices]
        unnamed += [] if code in (found.market, *offered) else [code]
    assert unnamed == []


def _spelling(tag):
    if tag not in words().facets:
        return tag
    terms = words().terms
    fitting = [spelling for spelling, term in terms.items() if frozenset({tag}) in term.meanings]
    fitting = fitting or [spelling for spelling, term in terms.items() if any(tag in tags for tags in term.meanings)]
    return min(fitting, key=lambda spelling: len(terms[spelling].meanings), default="")


def test_desks_own_market_is_known_by_its_code_and_name():
    own = vocabulary().markets["USGC-JET"].model_copy(update={"code": "TULUM-JET", "name": "Riviera aviation fuel"})
    desk = Vocabulary([own, vocabulary().markets["USGC-JET"]], DAY, Almanac())
    for name in ("tulum jet", "TULUM-JET", "riviera aviation fuel"):
        assert said(f"{name} -3 bid", desk) == ["TULUM-JET bid -3"]


@pytest.mark.parametrize("rest", ["z" * MOST_CHARACTERS, "1 " * 300], ids=["characters", "numbers"])
def test_message_beyond_the_limit_says_so(rest):
    *_, last = read("gc jet -12 bid\n" + rest, vocabulary())
    assert "too long" in last.questions[0].text


PIECES = """gc jet unl c2 62 380 tet propane cca v26 sing mops rbob may apr 2h q3 31 feb 2026 done bid offer sold to
    from by via vs over under minus flat at x and no not alder / - , . : ? ( ) $ + 0 1/2 -2.25 .7825 862 25kb 25m
    10:42 25:61 cpp /mt each yesterday cancel between premium buyer the 9999999999 ½ é"""
TEXTS = st.lists(
    st.tuples(st.sampled_from(PIECES.split()) | st.text(max_size=3), st.sampled_from([" ", " ", "", "\n"])), max_size=25
)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(TEXTS, st.booleans(), st.sampled_from(["", "USGC-UNL", "PRACTICE"]))
def test_any_text_is_read_and_its_first_choices_settle_it_in_place(pieces, shorthand, market):
    text = "".join(word + gap for word, gap in pieces)
    answers = {}
    first = found = read(text, vocabulary(), market=market, shorthand=shorthand)
    for _ in range(4):
        for place, each in enumerate(found):
            assert each.questions or None not in (each.market, each.kind, each.price)
            assert all(0 <= start < end <= len(text) for spans in each.marks.values() for start, end in spans)
            answers.setdefault(place, {}).update(
                {one.field: one.choices[0].value for one in each.questions if one.choices}
            )
        found = read(text, vocabulary(), market=market, shorthand=shorthand, answers=answers)
    assert [each.marks["price"] for each in found] == [each.marks["price"] for each in first]
    assert not any(question.choices for each in found for question in each.questions)
