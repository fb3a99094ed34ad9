from datetime import timedelta
from decimal import Decimal

from deals.sources.actions import vet_source
from deals.sources.models import Source, Vetting
from publishing.releases.models import Price
from publishing.reviews import backtests
from tests.desk import TODAY, words


def trade(desk, travel, *days):
    for deals in days:
        for price, volume in deals:
            desk.log(price, volume)
        desk.publish()
        travel.shift(timedelta(days=1))


def compared(test):
    return [backtests.Comparison.of(row) for row in test.rows]


def test_a_higher_minimum_shows_the_days_that_would_have_differed_and_what_they_would_have_carried(
    desk, travel, signed_in
):
    trade(desk, travel, [("80", "5000"), ("82", "5000")], [("70", "1000"), ("84", "5000")], [])
    version = desk.propose_change(effective=TODAY + timedelta(days=9), screening={"minimum_volume": "5000"})

    span = {"from": TODAY, "to": TODAY + timedelta(days=30)}
    page = signed_in("editor").post(f"/reviews/versions/{version.pk}/backtest/", span, follow=True)

    rows = compared(version.backtests.get())
    assert [(row.published.mean, row.tested.mean, row.tested.basis) for row in rows] == [
        (81, 81, "deals"),
        (77, 84, "deals"),
        (77, 84, "carried"),
    ]
    assert "Prices compared3 Would have differed2 Largest change in a mean+7" in words(page)
    assert [price.mean for price in Price.objects.order_by("date")] == [81, 77, 77]


def test_inputs_count_as_they_stood_when_the_day_was_signed(desk, travel):
    trade(desk, travel, [("80", "1000")])
    vet_source(Source.objects.get(name="Demo Broker"), Vetting.BARRED, reason="Since then", by=desk.supervisor)
    version = desk.propose_change(effective=TODAY + timedelta(days=9), specification="Only words")
    assert backtests.run(version, TODAY, TODAY, by=desk.editor).differing == 0


def test_a_new_formula_can_be_run_over_the_stored_days_of_what_it_reads(desk, travel):
    trade(desk, travel, [("80", "1000")], [("81", "1000")])
    market = desk.add_market("HALF", method={"name": "formula", "value": "[PRACTICE] / 2"}).market
    path = f"/api/v1/methodologies/{market.methodologies.get().pk}/backtests/"
    answer = desk.api("editor").post(path, {"first_day": TODAY, "last_day": TODAY + timedelta(days=1)}).json()
    assert [Decimal(row["tested"]["mean"]) for row in answer["rows"]] == [40, Decimal("40.5")]
