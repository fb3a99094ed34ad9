from decimal import Decimal

import pytest

from tests.engine.making import TUESDAY, known, listed, market, price

VESSEL = {
    "laden_knots": 15,
    "ballast_knots": 15,
    "laden_fuel": 40,
    "ballast_fuel": 30,
    "port_fuel": 10,
    "sea_margin_percent": 5,
    "notice_hours": 6,
    "commission_percent": 2,
}
# Each leg is 3,600 miles: 10.5 days with the margin. Each port takes 2.25 days. That is 25.5 days in all,
# 10.5 x 70 + 4.5 x 10 = 780 mt of fuel at 500, and 30,000 in port costs: 420,000.
ROUTE = {
    "cargo": 50000,
    "laden_miles": 3600,
    "ballast_miles": 3600,
    "fuel_price": 500,
    "gasoil_price": 700,
    "load": {"name": "Here", "cost": 10000, "days": 2},
    "discharge": {"name": "There", "cost": 20000, "days": 2},
}
CARBON = {"price": 100, "covered_percent": 40, "fuel_factor": 3, "gasoil_factor": 3}


def voyage(**method):
    return market(method={"name": "voyage", "vessel": VESSEL, **method})


def test_daily_earnings_are_net_freight_less_costs_over_the_round_voyage():
    assert price(voyage(base_rate=45, base=ROUTE)).mean == (45 * 49000 - 420000) / Decimal("25.5")


@pytest.mark.parametrize(
    ("change", "more_days", "more_costs"),
    [
        ({}, 0, 0),
        ({"guards": 75000}, 0, 75000),
        ({"canal_days": 2, "canal_tolls": 400000}, 2, 400000 + 2 * 10 * 500),
        ({"laden_zone_miles": 360}, 0, 42 * 200),
        ({"load": ROUTE["load"] | {"emission_zone": True}}, 0, 4500),
        ({"carbon": CARBON, "discharge": ROUTE["discharge"] | {"eu": True}}, 0, 390 * 3 * 40),
    ],
)
def test_hire_and_costs_give_the_rate(change, more_days, more_costs):
    result = price(voyage(monthly_hire=912500, route=ROUTE | change))  # 30,000 a day
    assert result.mean == round((30000 * (Decimal("25.5") + more_days) + 420000 + more_costs) / 49000, 4)


def test_voyage_priced_on_its_own_base_route_returns_the_base_rate():
    method = listed("VLGC-PRINCERUPERT-CHIBA").model_dump(mode="json")["method"]
    on_base = listed("VLGC-PRINCERUPERT-CHIBA", method=method | {"route": method["base"]})
    prices = {"VLGC-RASTANURA-CHIBA": "73.35", "BUNKERS-FUJAIRAH.VLSFO": "571", "BUNKERS-FUJAIRAH.MGO": "813"}
    result = price(on_base, *(known(symbol, TUESDAY, value) for symbol, value in prices.items()))
    assert str(result.mean) == "73.35"
    assert "base_miles is an estimate" in result.statement


def test_route_with_no_cargo_has_no_price():
    assert price(voyage(monthly_hire=1, route=ROUTE | {"cargo": 0})).basis == "none"
