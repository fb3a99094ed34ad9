"""Each alert on a day made for it, and none on an ordinary one."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from assessor.engine import hours
from assessor.engine.alerts import Background, raise_alerts
from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.facts import Facts
from assessor.engine.inputs import Input, Kind, Terms
from assessor.engine.methodology import Methodology
from assessor.engine.prices import KnownPrice, MemoryBook

DAY = date(2026, 3, 3)
RULES = {
    "code": "X",
    "name": "X",
    "unit": "$/bbl",
    "volume_unit": "bbl",
    "zone": "UTC",
    "calendar": "WEEKDAYS",
    "method": {"name": "range"},
    "hours": {"opens": "09:00:00", "closes": "17:00:00"},
    "screening": {"minimum_volume": 1000},
}
ORDINARY = [
    "a deal 10:00 100.0 1000 A B s1",
    "b deal 11:30 100.4 2000 C D s2",
    "c deal 13:00 99.8 1000 B C s1",
    "d deal 15:00 100.2 3000 B A s3",
    "e deal 16:55 100.5 1000 D A s2",
    "f deal 10:05 100.0 1000 A B s2",
    "g bid 12:00 99.5 1000 A - s1",
    "h offer 12:00 100.3 1000 - B s1",
]


def alerts(lines, *, limits=None, **background):
    inputs = []
    for line in lines:
        name, kind, clock, price, volume, buyer, seller, source = line.replace(" - ", "  ").split(" ")
        at = datetime.fromisoformat(f"{DAY}T{clock}").replace(tzinfo=UTC)
        terms = Terms(kind=Kind(kind), time=at, price=Decimal(price), volume=Decimal(volume))
        inputs.append(Input(id=name, terms=terms, received=at, buyer=buyer, seller=seller, source=source))
    rules = Methodology.model_validate(RULES | {"alerts": limits or {}})
    facts, hundred = Facts(methodology=rules, date=DAY, inputs=tuple(inputs)), Decimal(100)
    book = MemoryBook([KnownPrice(symbol="X", date=date(2026, 3, 2), low=hundred, high=hundred, mean=hundred)])
    outcome = assess(facts, book, Almanac())
    raised = raise_alerts(facts, outcome, hours.window(rules, DAY, Almanac()), Background(**background))
    return {(each.kind, "".join(each.inputs)) for each in raised}


def test_an_ordinary_day_raises_nothing():
    assert alerts(ORDINARY, moves={"X": Decimal("0.06")}, days_carried={"X": 9}) == set()


@pytest.mark.parametrize(
    ("added", "expected"),
    [
        ("z deal 14:00 101.4 1000 A D s3", {("outside-quotes", "z")}),  # 100.3 + 1% of 100.6 is 101.306
        ("z deal 14:00 101.3 1000 A D s3", set()),
        ("z deal 14:00 96.0 1000 A D s3", {("outside-quotes", "z"), ("outlier", "z")}),
        ("z deal 14:00 100.1 9000 A D s3", {("odd-size", "z")}),  # the others' median is 1,000
        ("z deal 14:00 100.1 8000 A D s3", set()),
        ("z deal 12:00 100.1 2000 D C s3", {("round-trip", "bz")}),
        ("z deal 13:31 100.1 2000 D C s3", set()),
        ("z deal 16:58 101.0 1000 A C s3", {("edge-of-window", "z")}),  # 100.4 + 0.5% of 100.4 is 100.902
        ("z deal 09:02 99.2 1000 A D s3", {("edge-of-window", "z")}),
        ("z deal 11:35 100.3 2000 C D s3", {("disagreement", "bz")}),
        ("z deal 11:35 100.4 3000 C D s3", {("disagreement", "bz")}),
        ("z deal 11:35 100.3 2000 C D s2", set()),
    ],
)
def test_one_more_deal(added, expected):
    assert alerts([*ORDINARY, added]) == expected


def test_new_counterparty():
    assert alerts(ORDINARY, new_parties=frozenset("D")) == {("new-counterparty", "b"), ("new-counterparty", "e")}


def test_party_that_reports_other_business_but_not_this_deal():
    assert alerts(ORDINARY, employers={"s2": "A"}) == {("left-out", "d")}  # s2 confirmed a, and reported e
    assert alerts(ORDINARY, employers={"s9": "A"}) == set()


def test_one_source_behind_most_deals_unless_confirmed():
    deals = [f"{n} deal 1{n}:00 100.{n} 1000 A B s1" for n in range(4)] + ["4 deal 14:00 100 1000 C D s2"]
    assert alerts(deals) == {("one-source", "")}
    assert alerts([*deals, "5 deal 10:01 100.0 1000 A B s2"]) == set()


def test_big_move_needs_a_single_deal():
    assert alerts(ORDINARY[:1], moves={"X": Decimal("0.051")}) == {("big-move", "a")}
    assert alerts(ORDINARY[:1], moves={"X": Decimal("0.05")}) == set()


def test_price_carried_for_five_days():
    assert alerts([], days_carried={"X": 4}) == {("carried", "")}
    assert alerts([], days_carried={"X": 3}) == set()


def test_idle_source():
    assert alerts(ORDINARY, idle_sources=frozenset({"s3"})) == {("idle-source", "d")}


def test_thresholds_belong_to_the_methodology():
    day = [*ORDINARY, "z deal 14:00 96.0 1000 A D s3"]
    assert alerts(day, limits={"outlier_percent": 5}) == {("outside-quotes", "z")}
    assert alerts(day, limits={"off": ["outside-quotes"]}) == {("outlier", "z")}
