from datetime import timedelta

from tests.desk import words


def compared(desk, **query):
    return desk.api("subscriber").get("/api/v1/comparison/", {"symbols": "PRACTICE", **query}).json()


def test_average_over_a_span_takes_corrections_and_leaves_withdrawals_out(desk, week):
    desk.correct(week[1], "82")
    desk.correct(week[2])

    [found] = compared(desk, **{"from": "2026-03-03", "to": "2026-03-06"})["results"]

    assert (found["average"]["mean"], found["lowest"], found["highest"]) == ("82.67", "80.00", "86.00")  # 248 / 3


def test_units_convert_exactly_or_not_at_all(desk, signed_in, week):
    [found] = compared(desk, unit="cts/gal", to="2026-03-03")["results"]

    assert found["points"][0]["mean"] == "190.4762"  # 8000 / 42
    assert "cannot be converted" in compared(desk, unit="$/mt")["fields"]["unit"]
    assert "one currency" in compared(desk, unit="EUR/bbl")["fields"]["unit"]
    assert "You take no symbol NONE" in words(signed_in("subscriber").get("/compare/?symbols=none"))


def test_watch_list_leads_to_its_comparison_and_spreads(desk, signed_in, week):
    day = desk.add_market("GALLONS", unit="cts/gal")
    desk.log("250", market="GALLONS")
    desk.publish(day)
    browser = signed_in("subscriber")
    for symbol in ("PRACTICE", "GALLONS"):
        browser.post(f"/my-prices/{symbol}/", {"watched": "yes"})

    assert "86.00 86.00 86.00 +3.00" in words(browser.get("/my-prices/"))
    assert "82.50" in words(browser.get("/compare/"))
    spreads = desk.api("subscriber").get("/api/v1/spreads/?symbols=PRACTICE,GALLONS").json()
    assert spreads["table"] == [["0.00", "-19.0000"], ["19.0000", "0.0000"]]  # 250 cents a gallon is $105 a barrel
    assert "heat--3" in browser.get("/spreads/?symbols=PRACTICE GALLONS").text
    browser.post("/my-prices/GALLONS/", {"watched": "no"})
    assert "GALLONS" not in words(browser.get("/my-prices/"))


def test_forward_curve_compares_the_same_delivery_across_a_roll(desk, signed_in, travel):
    periods = [{"code": f"M{ahead}", "kind": "month", "ahead": ahead} for ahead in (1, 2, 3)]
    desk.add_market("CURVE", periods=periods)
    for prices in (("70", "71", "72"), ("73", "75", "76")):
        for period, price in zip(("M1", "M2", "M3"), prices, strict=True):
            desk.log(price, market="CURVE", period=period)
        desk.publish(desk.day("CURVE"))
        travel.shift(timedelta(days=30))

    page = words(signed_in("subscriber").get("/forward-curves/CURVE/"))

    assert "73.00 71.00 +2.00" in page
    assert "75.00 72.00 +3.00" in page
    earlier = desk.api("subscriber").get("/api/v1/forward-curves/CURVE/?date=2026-03-20").json()["results"]
    assert [each["mean"] for each in earlier] == ["70.00", "71.00", "72.00"]


def test_periods_carry_the_trades_labels_of_the_day_shown(desk, signed_in, travel):
    desk.add_market("CURVE", periods=[{"code": f"M{ahead}", "kind": "month", "ahead": ahead} for ahead in (1, 2)])
    for period in ("M1", "M2"):
        desk.log("70", market="CURVE", period=period)
    desk.publish(desk.day("CURVE"))  # on 3 March
    travel.shift(timedelta(days=30))
    reader = signed_in("subscriber")

    curve, history = words(reader.get("/forward-curves/CURVE/")), words(reader.get("/prices/CURVE.M1/"))

    assert "Apr M1 1 Apr to 30 Apr" in curve
    assert "May M2 1 May to 31 May" in curve
    assert "M1, now May M2, now Jun" in history


def test_history_answers_a_half_typed_year_on_its_form(signed_in, week):
    assert "1900-01-01" in words(signed_in("subscriber").get("/prices/PRACTICE/?to=0001-01-01"))
