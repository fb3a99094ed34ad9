from tests.engine.making import MONDAY, edit, fates, known, mark, market, run

# In March 2026: M1 is March, M2 to M4 make Q1, which is April to June.
CURVE = market(
    method={"name": "curve"},
    periods=[{"code": "M", "kind": "month", "count": 4}, {"code": "Q1", "kind": "quarter", "ahead": 1}],
    rounding={"step": "0.01"},
)
MONDAYS = [known(f"TEST.M{n}", MONDAY, value) for n, value in enumerate(["100", "98", "97", "93"], start=1)]


def curve(*things, **more):
    return [f"{result.mean} {result.basis}" for result in run(CURVE, *things, **more).results]


def test_month_is_the_mean_of_each_sources_latest_mark_without_outliers():
    marks = mark("M1", 90, "a", "10:00"), mark("M1", 100, "a"), mark("M1", 101, "b"), mark("M1", 120, "c")
    assert curve(*marks)[0] == "100.50 quotes"
    assert fates(CURVE, *marks) == ["outranked", "used", "used", "outranked"]


def test_gap_with_no_history_lies_on_the_line_between_its_neighbours():
    expected = ["100.00 quotes", "98.00 spread", "96.00 spread", "94.00 quotes", "96.00 spread"]
    assert curve(mark("M1", 100), mark("M4", 94)) == expected


def test_gap_keeps_its_shape_and_moves_with_its_neighbours():
    assert curve(*MONDAYS, mark("M1", 101), mark("M3", 100))[:4] == [
        "101.00 quotes",
        "100.00 spread",
        "100.00 quotes",
        "96.00 spread",
    ]


def test_nothing_is_made_up_beyond_the_last_mark():
    assert curve(mark("M1", 100), mark("M2", 99))[2:] == ["None none"] * 3


def test_strip_prices_only_the_months_that_have_no_mark_of_their_own():
    expected = ["99.00 quotes", "96.50 spread", "92.50 spread", "96.00 spread"]
    assert curve(*MONDAYS, mark("M2", 99), mark("Q1", 96))[1:] == expected


def test_outright_months_outrank_a_strip():
    marks = mark("M2", 99), mark("M3", 98), mark("M4", 94), mark("Q1", 50)
    assert curve(*marks)[4] == "97.00 quotes"
    assert fates(CURVE, *marks)[3] == "outranked"


def test_strip_may_be_given_by_whole_months():
    assert curve(mark("", 95, delivery="2026-03-01 2026-04-30"))[:2] == ["95.00 spread"] * 2
    assert fates(CURVE, mark("", 95, delivery="2026-03-10 2026-04-10")) == ["delivery"]


def test_spreads_chain_from_a_priced_month():
    marks = mark("M3", 97), mark("M1", 2, spread_period="M2"), mark("M2", 1, spread_period="M3")
    assert curve(*marks)[:3] == ["100.00 spread", "98.00 spread", "97.00 quotes"]


def test_month_keeps_its_own_history_at_a_roll():
    february = [known(f"TEST.M{n}", "2026-02-27", 100 + n) for n in range(1, 5)]
    assert curve(*february, day=MONDAY)[:4] == ["102.00 carried", "103.00 carried", "104.00 carried", "None none"]


def test_edited_month_flows_into_its_quarter():
    assert curve(mark("M2", 99), mark("M3", 98), mark("M4", 94), edit("M4", 97))[4] == "98.00 judgement"


def test_edited_quarter_moves_its_months():
    marks = mark("M2", 99), mark("M3", 98), mark("M4", 94)
    expected = ["100.00 judgement", "99.00 judgement", "95.00 judgement", "98.00 judgement"]
    assert curve(*marks, edit("Q1", 98))[1:] == expected
