from datetime import date

from django.urls import reverse

CHRISTMAS_EVE = date(2025, 12, 24)


def rates(api, day, base="USD"):
    found = api.get("/api/v1/references/rates/", {"date": day, "base": base}).json()["results"]
    return {each["quote"]: each["value"] for each in found}


def test_a_rate_is_direct_else_inverted_else_crossed_through_the_euro(desk, signed_in):
    for symbol, value in {
        "FX-EURUSD": "1.2500",
        "FX-EURGBP": "0.8750",
        "FX-EURCNY": "9",
        "FX-USDCNY": "7.1000",
    }.items():
        desk.settle(value, symbol)

    assert rates(desk.api("editor"), "2026-03-03") == {"CNY": "7.1000", "EUR": "0.8", "GBP": "0.7"}
    assert rates(desk.api("editor"), "2026-03-03", "GBP")["USD"] == "1.4285714"  # ten sevenths
    assert "Worked out from FX-EURGBP and FX-EURUSD" in signed_in("editor").get(reverse("cross-rates")).text


def test_an_earlier_rate_stands_in_only_while_its_bank_is_closed(desk):
    desk.settle("1.25", "FX-EURUSD", on=CHRISTMAS_EVE)
    api = desk.api("editor")

    assert rates(api, "2025-12-26") == {"EUR": "0.8"}
    assert rates(api, "2025-12-29") == {}  # a working Monday
    assert rates(api, "2026-01-01") == {}  # a holiday, but the rate is not the bank's last
