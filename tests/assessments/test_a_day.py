from datetime import timedelta
from decimal import Decimal

from tests.desk import TODAY, new_york, words


def test_deals_become_a_released_price(desk):
    desk.log("80.00", "1000")
    desk.log("81.00", "3000")

    [price] = desk.publish()

    assert (price.symbol, price.revision, price.status, price.basis) == ("PRACTICE", 1, "new", "deals")
    assert (price.low, price.high, price.mean) == (80, 81, Decimal("80.5"))
    assert price.weighted_average == Decimal("80.75")
    assert price.approval.by == desk.supervisor


def test_a_differential_market_publishes_over_the_settlement(desk, travel):
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(11))
    desk.log("-3.50", "25000", market="USGC-UNL")
    desk.log("-1.00", "25000", market="USGC-UNL")
    travel.move_to(new_york(17, 20))
    desk.settle("225.00")

    [price] = desk.publish(desk.day("USGC-UNL"))

    assert price.symbol == "USGC-UNL.PROMPT"
    assert (price.low, price.high) == (Decimal("221.50"), Decimal("224.00"))
    assert (price.differential_low, price.differential_high) == (Decimal("-3.50"), Decimal("-1.00"))


def test_a_day_that_has_not_begun_offers_no_step_that_would_be_refused(desk, signed_in):
    desk.add_market("CURVE", method={"name": "curve"}, periods=[{"code": "M", "kind": "month", "count": 2}])
    editor, steps = signed_in("editor"), ("Submit for approval", "Log the marks", "Adjust")
    today, tomorrow = (words(editor.get(f"/desk/CURVE/{TODAY + timedelta(days=ahead)}/")) for ahead in (0, 1))
    assert [step in today for step in steps] == [True] * 3
    assert [step in tomorrow for step in steps] == [False] * 3
