"""Ships, ports and routes. Every figure is a formula, so that it can be a number, a constant or a price."""

from collections.abc import Iterator

from assessor.engine.schema.fields import Part, Text
from assessor.engine.schema.formulas import Expression


class Figures(Part):
    def figures(self) -> dict[str, str]:
        """Its own formulas, by field."""
        return {field: value for field, value in self if isinstance(value, str) and field != "name"}

    def formulas(self) -> Iterator[str]:
        yield from self.figures().values()
        for _, value in self:
            if isinstance(value, Figures):
                yield from value.formulas()


class Vessel(Figures):
    """Consumption is in tonnes a day."""

    laden_knots: Expression
    ballast_knots: Expression
    laden_fuel: Expression
    ballast_fuel: Expression
    port_fuel: Expression
    sea_gasoil: Expression = "0"
    port_gasoil: Expression = "0"
    sea_margin_percent: Expression = "0"
    notice_hours: Expression = "0"  # at each port
    bunkering_hours: Expression = "0"  # once a round voyage
    commission_percent: Expression = "0"


class Port(Figures):
    name: Text
    cost: Expression
    days: Expression
    emission_zone: bool = False
    eu: bool = False


class Carbon(Figures):
    """The cost of EU allowances. The factors are tonnes of CO2 from a tonne burnt."""

    price: Expression
    covered_percent: Expression
    fuel_factor: Expression
    gasoil_factor: Expression


class Route(Figures):
    cargo: Expression
    laden_miles: Expression
    ballast_miles: Expression
    laden_zone_miles: Expression = "0"  # the part of the leg that lies in emission zones
    ballast_zone_miles: Expression = "0"
    canal_days: Expression = "0"  # both ways together, as are the tolls
    canal_tolls: Expression = "0"
    guards: Expression = "0"
    fuel_price: Expression
    gasoil_price: Expression
    load: Port
    discharge: Port
    carbon: Carbon | None = None
