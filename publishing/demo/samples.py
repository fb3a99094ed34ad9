"""Invented values for the constants that the catalogue leaves to the desk. Each says that it is a sample."""

from datetime import date
from decimal import Decimal

from assessor.engine.methodology import Methodology

SOURCE = "Sample value, invented for the demo"
REASON = "Sample values for the constants that the desk must set. They are invented."

_VALUES = {
    "additives": "0.6",
    "barrels": "7.9",
    "butane_octane": "92",
    "butane_rvp": "52",
    "coproduct_credit": "4",
    "cost_of_money": "0.2",
    "covered": "100",
    "diesel_share": "95",
    "differential": "4",
    "energy": "40000000",
    "feedstock": "0.45",
    "flat_rate": "24",
    "freight": "18",
    "fuel_co2": "3.15",
    "gallons": "340",
    "heating_value": "66000",
    "line_loss": "0.1",
    "panama_tolls": "600000",
    "premium_share": "35",
    "running_cost": "6",
    "security": "0.1",
    "source_rvp": "11.5",
    "storage_high": "1.6",
    "storage_low": "0.9",
    "tariff": "5",
    "taxes": "60",
    "terminal": "1",
    "to_port": "1.5",
    "trucking": "0",
    "zone_rvp": "10",
}
_EXCEPTIONS = {("MB-ETHANE-OFFSET-MT", "gallons"): "740"}


def filled_in(rules: Methodology) -> Methodology | None:
    """The same rules with a sample for each unset constant, or None if there is none to set."""
    if not rules.unset_constants(date.max):
        return None
    constants = tuple(
        each.model_copy(update={"value": _value(rules.code, each.name), "source": SOURCE, "estimate": True})
        if each.value is None
        else each
        for each in rules.constants
    )
    return rules.model_copy(update={"constants": constants})


def _value(code: str, name: str) -> Decimal:
    return Decimal(_EXCEPTIONS.get((code, name), _VALUES[name]))
