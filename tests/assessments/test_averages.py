from datetime import date

from publishing.assessments import snapshots
from publishing.compliance.verification import replays
from tests.desk import words


def test_settlement_keyed_for_a_closed_day_is_named_on_the_page_and_the_price_replays(desk, signed_in):
    desk.switch_on("US-REFINED")
    day = desk.add_market("MEAN", calendar="US", method={"name": "average", "of": "NYMEX-RB.M1", "span": "month"})
    for on, value in ((1, "240"), (2, "230"), (3, "232")):
        desk.settle(value, on=date(2026, 3, on))
    assert "a price on 1 Mar 2026 that the average leaves out" in words(signed_in("editor").get(day.url))
    (price,) = desk.publish(day)
    assert (price.mean, "leaves out" in price.statement) == (231, False)
    (working,) = snapshots.restore([desk.assessment(day).version]).values()
    assert list(replays.problems(working)) == []
