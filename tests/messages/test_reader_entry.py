"""An editor's line over the whole catalogue. The companies are invented."""

import pytest

from deals.messages.line.names import Register
from deals.messages.reader.entry import as_two_way, read_entry
from deals.messages.reader.shorthand import Names
from tests.messages.reading import vocabulary

COMPANIES = Register((name, name) for name in ("Marten Oil", "Delph Air", "Gulf Star"))


def read(line, hidden=(), **answers):
    markets = vocabulary().markets
    mine = {code: rules.name for code, rules in markets.items() if code not in hidden}
    names = Names(mine, lambda code: markets[code].period_codes, COMPANIES, Register([]))
    return read_entry(line, names, lambda code: vocabulary(), market="USGC-UNL", answers=answers)


@pytest.mark.parametrize(
    ("line", "market", "fields", "unknown"),
    [
        ("-2 2026 mar/del", "USGC-UNL", {"volume": "2026", "buyer": "Marten Oil", "seller": "Delph Air"}, []),
        ("1,5", "USGC-UNL", {"price": "1,5"}, []),
        ("200 25000", "USGC-UNL", {"price": None}, ["200", "25000"]),
        ("gc 62 traded minus 6.25 50kb", "USGC-ULSD", {"kind": "deal", "price": "-6.25", "volume": "50000"}, []),
        ("gc jet 1.25- gulf / mar", "USGC-JET", {"price": "-1.25", "buyer": "Gulf Star", "seller": "Marten Oil"}, []),
        ("gc jet plus 2", "USGC-JET", {"price": "+2"}, []),
        ("gc jet -12 yesterday", "USGC-JET", {"price": "-12"}, ["yesterday"]),
        ("gc jet 238.5 fixed diff", "USGC-JET", {"pricing": "fixed"}, ["diff"]),
    ],
)
def test_shorthand_keeps_its_meaning_and_no_word_is_dropped_unseen(line, market, fields, unknown):
    (found,) = read(line).inputs
    assert (found.market, {name: found.fields.get(name) for name in fields}, found.unknown) == (market, fields, unknown)


def test_quarter_is_a_code_in_shorthand_and_a_question_among_other_words():
    assert read("la-carbob-paper 2 q2").single.fields["period"] == "Q2"
    (question,) = read("la-carbob-paper minus 2 q2").questions
    assert [each.value for each in question.choices] == ["Q2", "Q1"]  # in March, April to June is the next quarter
    assert read("la-carbob-paper minus 2 q2", **{question.field: "Q1"}).single.fields["period"] == "Q1"


def test_period_after_a_code_is_not_lost_as_the_name_of_a_product():
    (question,) = read("FAREAST-PROPANE-PREMIUM.C3 minus 2").questions
    assert question.choices[0].value == "C3"


def test_sides_with_different_deliveries_are_not_one_quote():
    assert as_two_way(read("gc jet -12.5/-11.75 c2").inputs).fields["period"] == "C2"
    assert as_two_way(read("gc jet -12.5 bid -11.75 offer c2").inputs) is None


def test_market_without_a_grant_is_neither_read_nor_offered_and_leaves_the_others_in_question():
    assert read("gc jet -12", hidden=["USGC-JET"]).single.market == ""
    (question,) = read("mtb c3 78.25", hidden=["MB-PROPANE-NONTET", "MB-PROPANE-OTHER"]).questions
    assert [each.value for each in question.choices] == ["MB-PROPANE-TET"]
