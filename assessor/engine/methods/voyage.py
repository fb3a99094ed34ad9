"""Freight rates from a ship's daily earnings, and the other way round."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from assessor.engine.arithmetic import tidy
from assessor.engine.formulas.calculator import Calculator
from assessor.engine.lookups import NoPrice
from assessor.engine.periods import Period
from assessor.engine.proposal import Proposal, single
from assessor.engine.results import Basis
from assessor.engine.schema.methods import Voyage
from assessor.engine.schema.voyages import Route, Vessel
from assessor.engine.sitting import Sitting
from assessor.engine.wording import figure, quantity

_Values = Mapping[str, Decimal]  # of each formula

_ABROAD_SHARE = Decimal("0.5")  # of the emissions at sea that count, for each end of the route that is in the EU


@dataclass(frozen=True, slots=True)
class _Burn:
    """Tonnes of fuel oil and gasoil."""

    fuel: Decimal = Decimal(0)
    gasoil: Decimal = Decimal(0)

    def __add__(self, other: "_Burn") -> "_Burn":
        return _Burn(self.fuel + other.fuel, self.gasoil + other.gasoil)

    def __mul__(self, by: Decimal) -> "_Burn":
        return _Burn(self.fuel * by, self.gasoil * by)


@dataclass(frozen=True, slots=True)
class _RoundVoyage:
    days: Decimal
    costs: Decimal
    paid_cargo: Decimal  # the cargo, less the share of its freight that goes in commission
    carbon: Decimal
    step: str


def propose_voyage(method: Voyage, sitting: Sitting, period: Period) -> Proposal:
    calculator, formulas = Calculator(sitting, period), method.formulas()
    of = dict(zip(formulas, calculator.values(*formulas), strict=True))
    if method.carbon_only and method.route:
        voyage, cargo = _round_voyage(method.vessel, method.route, of), of[method.route.cargo]
        shared = f"Over {quantity(cargo)} mt of cargo, that is {figure(voyage.carbon / cargo)} a tonne."
        return calculator.noted(single(voyage.carbon / cargo, Basis.FORMULA, voyage.step, shared))
    if method.base and method.base_rate:
        base = _round_voyage(method.vessel, method.base, of)
        earnings = (of[method.base_rate] * base.paid_cargo - base.costs) / base.days
        steps = [base.step, f"At {figure(of[method.base_rate])} a tonne, the ship earns {quantity(earnings)} a day."]
    else:
        earnings = of[method.monthly_hire or ""] * 12 / 365
        steps = [f"The monthly hire comes to {quantity(earnings)} a day."]
    if method.route is None:
        return calculator.noted(single(earnings, Basis.FORMULA, *steps))
    voyage = _round_voyage(method.vessel, method.route, of)
    rate = (earnings * voyage.days + voyage.costs) / voyage.paid_cargo
    proposal = single(rate, Basis.FORMULA, *steps, voyage.step, f"The same earnings need {figure(rate)} a tonne.")
    measures = {"daily_earnings": tidy(earnings, Decimal("0.01")), "voyage_days": tidy(voyage.days)}
    return calculator.noted(replace(proposal, measures=measures))


def _round_voyage(vessel: Vessel, route: Route, of: _Values) -> _RoundVoyage:
    name = f"{route.load.name} to {route.discharge.name}"
    paid_cargo = of[route.cargo] * (1 - of[vessel.commission_percent] / 100)
    if min(paid_cargo, of[vessel.laden_knots], of[vessel.ballast_knots], of[route.laden_miles]) <= 0:
        raise NoPrice(f"{name} needs a cargo, a distance and speeds above zero.")

    days, at_sea = _at_sea(vessel, route, of)
    ports = (route.load, route.discharge)
    burn, in_the_eu = at_sea, at_sea * (_ABROAD_SHARE * sum(port.eu for port in ports))
    for port in ports:
        stay = (
            of[port.days] + (of[vessel.notice_hours] + (of[vessel.bunkering_hours] if port is route.load else 0)) / 24
        )
        in_port = _daily(of[vessel.port_fuel], of[vessel.port_gasoil], in_zone=port.emission_zone) * stay
        days, burn, in_the_eu = days + stay, burn + in_port, in_the_eu + in_port * Decimal(port.eu)
    if days <= 0:
        raise NoPrice(f"{name} takes no time: check its days and distances.")

    costs = {
        "fuel": burn.fuel * of[route.fuel_price] + burn.gasoil * of[route.gasoil_price],
        "ports": of[route.load.cost] + of[route.discharge.cost],
        "canal": of[route.canal_tolls],
        "guards": of[route.guards],
    }
    if carbon := route.carbon:
        emitted = in_the_eu.fuel * of[carbon.fuel_factor] + in_the_eu.gasoil * of[carbon.gasoil_factor]
        costs["EU carbon"] = emitted * of[carbon.covered_percent] / 100 * of[carbon.price]
    itemised = ", ".join(f"{item} {quantity(cost)}" for item, cost in costs.items() if cost)
    step = (
        f"{name} and back takes {quantity(days)} days, and burns {quantity(burn.fuel)} mt of fuel oil and "
        f"{quantity(burn.gasoil)} mt of gasoil. Costs: {itemised or 'none'}."
    )
    return _RoundVoyage(days, sum(costs.values(), Decimal(0)), paid_cargo, costs.get("EU carbon", Decimal(0)), step)


def _at_sea(vessel: Vessel, route: Route, of: _Values) -> tuple[Decimal, _Burn]:
    """The days and fuel of both legs. In a canal the ship burns what it does in port."""
    days = of[route.canal_days]
    burn = _daily(of[vessel.port_fuel], of[vessel.port_gasoil], in_zone=False) * days
    legs = (
        (route.laden_miles, route.laden_zone_miles, vessel.laden_knots, vessel.laden_fuel),
        (route.ballast_miles, route.ballast_zone_miles, vessel.ballast_knots, vessel.ballast_fuel),
    )
    for miles, zone_miles, knots, fuel in legs:
        if not 0 <= of[zone_miles] <= of[miles]:
            raise NoPrice("The miles in emission zones must be between zero and the length of the leg.")
        for distance, in_zone in ((of[miles] - of[zone_miles], False), (of[zone_miles], True)):
            steaming = distance * (100 + of[vessel.sea_margin_percent]) / (of[knots] * 2400)
            days += steaming
            burn += _daily(of[fuel], of[vessel.sea_gasoil], in_zone=in_zone) * steaming
    return days, burn


def _daily(main: Decimal, auxiliary: Decimal, *, in_zone: bool) -> _Burn:
    """In an emission zone the main engine burns gasoil too."""
    return _Burn(gasoil=main + auxiliary) if in_zone else _Burn(main, auxiliary)
