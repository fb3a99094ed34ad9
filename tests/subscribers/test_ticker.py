from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from deals.log import actions as log
from deals.sources.models import Source
from publishing.releases.models import Price
from publishing.subscribers.reports.content import Daily
from publishing.subscribers.ticker.actions import show, tick
from tests.desk import TODAY, refused, words


def ticker(desk):
    return desk.api("subscriber").get("/api/v1/ticker/").json()


def test_only_confirmed_open_inputs_are_shown_once_a_supervisor_switches_it_on(desk, signed_in):
    market = desk.day().market
    desk.log("80.10")
    desk.log("80.10", source="Second Broker")  # the same deal again
    desk.log("79.90", kind="bid", seller="")
    for price, flag in enumerate(("confidential", "not-for-publication", "unconfirmed", "void"), 81):
        desk.log(str(price), flags=[flag])
    desk.log("81", source="Second Broker", volume="2000")  # another report of the confidential one
    assert ticker(desk)["inputs"] == []
    with refused("not_supervisor"):
        show(market, ticker=True, deal_table=False, by=desk.editor)

    signed_in("supervisor").post("/ticker/PRACTICE/", {"ticker": "PRACTICE"})

    assert sorted((each["kind"], each["price"]) for each in ticker(desk)["inputs"]) == [
        ("bid", "79.90"),
        ("deal", "80.10"),
    ]
    assert "Indicative" in words(signed_in("subscriber").get("/ticker/"))


def test_deal_table_is_of_the_released_version_and_drops_what_has_become_confidential(desk):
    day = desk.day()
    desk.log("80")
    second = desk.log("81")
    desk.log("82", source="Second Broker")
    show(day.market, ticker=False, deal_table=True, by=desk.supervisor)

    def table():
        return [each.price for each in Daily(day.market.report, TODAY).deals]

    assert table() == []
    desk.publish()
    assert table() == [80, 81, 82]
    log.amend(second, desk.reported("81", flags=["confidential"]), reason="Asked for", by=desk.editor)
    Source.objects.filter(name="Second Broker").update(confidential=True)
    assert table() == [80]


def test_implied_level_is_the_tick_and_the_last_differential_and_is_never_a_price(desk, travel):
    day = desk.add_market("GULF", unit="cts/gal", over="NYMEX-RB.M1")
    show(day.market, ticker=True, deal_table=False, by=desk.supervisor)
    tick("NYMEX-RB.M1", Decimal("210.50"), by=desk.editor)

    def implied():
        return [each["implied"] for each in ticker(desk)["levels"]]

    assert implied() == []
    for price in ("-3.00", "-2.00"):
        travel.shift(timedelta(minutes=5))
        desk.log(price, market="GULF")
    assert implied() == ["208.50"]
    assert not Price.objects.exists()

    desk.settle("211")
    desk.publish(day)
    travel.shift(timedelta(hours=14))
    assert implied() == ["208.00"]  # overnight: 210.50 and the middle of the published differentials
    travel.shift(timedelta(hours=12))
    assert implied() == []
    assert (
        "Confirm" in desk.api("editor").post("/api/v1/ticker/ticks/", {"symbol": "NYMEX-RB.M1", "value": "21.1"}).text
    )


@pytest.mark.parametrize(("published_on", "implied"), [(30, ["208.50"]), (31, [])])
def test_differential_to_a_contract_that_has_expired_implies_nothing(desk, travel, published_on, implied):
    """April's gasoline contract stops trading on 31 March."""
    travel.move_to(datetime(2026, 3, published_on, 12, tzinfo=UTC))
    day = desk.add_market("GULF", unit="cts/gal", over="NYMEX-RB.M1")
    show(day.market, ticker=True, deal_table=False, by=desk.supervisor)
    desk.log("-2.00", market="GULF")
    desk.settle("211")
    desk.publish(day)
    travel.shift(timedelta(days=1))
    tick("NYMEX-RB.M1", Decimal("210.50"), by=desk.editor)
    assert [each["implied"] for each in ticker(desk)["levels"]] == implied
