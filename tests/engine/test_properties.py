"""What holds of every trading method, on generated days."""

from datetime import timedelta
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from assessor.engine.almanac import Almanac
from assessor.engine.hours import window
from assessor.engine.inputs import Channel, Flag, Input, Kind, Pricing, Rule, Terms
from assessor.engine.results import Basis, Fate
from tests.engine.making import MONDAY, TUESDAY, known, listed, run

CODES = ["USGC-UNL", "MB-PROPANE-TET", "NWE-PROPANE", "FARAG-JET", "MB-ETHYLENE", "MB-ETHYLENE-45D"]
CODES += ["USGC-HSVGO-BARGE", "FARAG-JET-SWAP"]


def mostly(usual, *others):
    return st.sampled_from([usual] * 3 * len(others) + list(others))


@st.composite
def inputs_of(draw, methodology, number):
    hours = window(methodology, TUESDAY, Almanac())
    time = hours.closes - timedelta(minutes=draw(st.sampled_from([0, 5, 10, 20, 25, -1, 600, 4000])))
    kind = draw(st.sampled_from([Kind.DEAL, *Kind]))
    size = methodology.screening.minimum_volume or Decimal(1000)
    terms = Terms(
        kind=kind,
        time=time,
        until=None if kind is Kind.DEAL else draw(mostly(None, time + timedelta(minutes=6))),
        period=draw(mostly("", *methodology.period_codes)),
        spread_period=draw(mostly("", methodology.period_codes[-1])),
        price=Decimal(draw(st.integers(-4, 4))) / 4,
        pricing=draw(mostly(None, Pricing.FIXED)),
        against=draw(mostly("", "", *methodology.reference_months[1:])),
        volume=draw(mostly(size, size + 500, Decimal(1))),
        flags=draw(mostly(frozenset(), frozenset({Flag.VOID}), frozenset({Flag.CONFIDENTIAL}))),
        channel=draw(mostly(Channel.SHEET, Channel.PHONE)),
    )
    return Input(
        id=str(number),
        terms=terms,
        received=draw(mostly(time, hours.cutoff + timedelta(seconds=1))),
        buyer=draw(mostly("alder", "cedar", "")),
        seller="birch",
        source=draw(st.sampled_from(["one", "two", "three"])),
        admitted=draw(mostly(frozenset(), frozenset({Rule.HOURS, Rule.LATE}))),
        excluded_for=draw(mostly("", "Outlier")),
    )


@pytest.mark.parametrize("code", CODES)
@settings(max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_order_and_late_inputs_change_nothing_and_every_input_is_accounted_for(code, data):
    methodology = listed(code)
    inputs = [data.draw(inputs_of(methodology, number)) for number in range(data.draw(st.integers(0, 9)))]
    chance = data.draw(st.randoms(use_true_random=True))
    wanted = [(symbol, day) for symbol in sorted(methodology.reads()) for day in (MONDAY, TUESDAY)]
    wanted += [(symbol, MONDAY) for symbol in methodology.symbols]
    prices = [known(symbol, day, chance.randint(-1, 1)) for symbol, day in wanted if chance.random() < 0.9]

    outcome = run(methodology, *inputs, *prices)  # which also replays it

    assert run(methodology, *data.draw(st.permutations(inputs)), *prices) == outcome
    assert sorted(each.input for each in outcome.treatments) == sorted(each.id for each in inputs)
    for each in outcome.treatments:
        assert (each.fate is Fate.EXCLUDED) == (each.rule is not None)
        assert each.fate is Fate.USED or each.detail
    for result in outcome.results:
        assert result.problem if result.basis is Basis.NONE else result.low <= result.mean <= result.high

    cutoff = window(methodology, TUESDAY, Almanac()).cutoff
    signed = run(methodology, *(each for each in inputs if each.received <= cutoff or each.admitted), *prices)
    assert (signed.results, signed.read, signed.consulted) == (outcome.results, outcome.read, outcome.consulted)
