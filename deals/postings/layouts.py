"""Each sort of posting as a file has it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import time, timedelta
from decimal import Decimal

from assessor.engine.freezes.derived import ROUTE_COSTS
from assessor.engine.pools import Pool
from assessor.engine.postings import Sort, Tag
from deals.postings import fields as f
from deals.postings.sizes import usual_in
from deals.sheets.fields import Field

FUEL = "cts/gal"
_EVERY_SORTS_TAGS = (Tag.OUT_OF_AVERAGE, Tag.WITHDRAWN, Tag.VOID)
_CLOCKS_DIFFER = timedelta(minutes=5)


@dataclass(frozen=True, kw_only=True)
class Layout:
    sort: Sort
    variant: Pool | None = None  # for markets with a unit or a pool of their own
    title: str
    lead: str
    noun: str = "posting"
    names: Mapping[str, Field]  # by the listing's part
    timing: tuple[Field, ...] = (f.FROM,)
    day_counts_from: time = time.min  # for a sort that has only dates
    ahead: timedelta = timedelta(days=366)  # how long before it takes effect it may be loaded
    value: Field | None = None
    unit: str = ""  # of the value, and of the details that are money
    details: tuple[Field, ...] = ()
    tags: tuple[Tag, ...] = _EVERY_SORTS_TAGS
    usual: tuple[Decimal | int, Decimal | int] | None = None  # a value outside these must be confirmed
    least: int | None = None  # a value below this is refused
    defaults: tuple[str, ...] = ()
    is_wide: bool = False  # a file may have a column for each product
    is_confidential: bool = False
    is_survey: bool = False  # a date needs no time of day, and a zero is a pump with no price

    def __reduce__(self) -> tuple[object, ...]:
        """A big file's preview is pickled, and the fields' parsers cannot be."""
        return _layout, (self.pool,)

    @property
    def pool(self) -> str:
        """The key under which its listings and batches are stored."""
        return self.variant.key if self.variant else self.sort.value

    @property
    def is_money(self) -> bool:
        return "/" in self.unit

    @property
    def naming(self) -> tuple[Field, ...]:
        """A city's state may have a column of its own."""
        state = [f.STATE] if self.names.get("place") in (f.CITY, f.AREA) else []
        return (*self.names.values(), *state, *([f.SERVICE] if self.is_survey else []))

    @property
    def saying(self) -> tuple[Field, ...]:
        return (*filter(None, [self.value]), *self.details, *([f.UNIT, f.CURRENCY] if self.is_money else []), f.TAGS)

    @property
    def fields(self) -> tuple[Field, ...]:
        return (*self.naming, *self.timing, *self.saying)

    @property
    def is_register(self) -> bool:
        return self.timing == (f.FROM,)


class _ByPool(dict[str, Layout]):
    """It lists the usual pool of each sort, and works out any other."""

    def __missing__(self, key: str) -> Layout:
        try:
            pool = Pool.of(key)
        except ValueError:
            raise KeyError(key) from None
        usual = self[pool.sort]
        layout = replace(usual, variant=pool, title=f"{usual.title} ({', '.join(filter(None, pool[:0:-1]))})")
        if not (pool.unit and usual.is_money):
            return layout
        return replace(layout, unit=pool.unit, usual=usual.usual and usual_in(pool.unit, usual.usual, usual.unit))


def _layout(pool: str) -> Layout:
    return LAYOUTS[pool]


_LAYOUTS = (
    Layout(
        sort=Sort.RACK,
        title="Rack postings",
        lead="A row for each price, or a column for each product. Each is embargoed until it takes effect.",
        names={
            "party": f.SUPPLIER,
            "place": f.CITY,
            "site": f.named("terminal", "party", "terminal name", required=False),
            "product": f.PRODUCT,
            "brand": f.BRAND,
            "basis": f.BASIS,
        },
        timing=f.MOMENT,
        ahead=timedelta(days=31),
        value=f.PRICE,
        unit=FUEL,
        details=(f.money("car", "car cost, cap at the rack", label="CAR"),),
        tags=tuple(Tag),
        usual=(30, 1500),
        defaults=("supplier", "brand", "basis", "unit"),
        is_wide=True,
    ),
    Layout(
        sort=Sort.PURCHASE,
        title="Bottom-line purchases",
        lead="Verified net purchases, after discounts. The supplier is never published.",
        noun="purchase",
        names={
            "party": f.SUPPLIER,
            "place": f.CITY,
            "site": f.named("reference", "party", "invoice, id", required=False),
            "product": f.PRODUCT,
        },
        timing=f.MOMENT,
        ahead=_CLOCKS_DIFFER,
        value=f.PRICE,
        unit=FUEL,
        usual=(30, 1500),
        defaults=("unit",),
        is_confidential=True,
    ),
    Layout(
        sort=Sort.TEMPERATURE,
        title="Temperatures",
        lead="Each city's high and low of a finished day, in degrees Fahrenheit.",
        noun="temperature",
        names={"place": f.CITY},
        timing=(f.day("day, observed"),),
        day_counts_from=time(23, 59, 59),
        ahead=_CLOCKS_DIFFER,
        details=(
            f.number("high", "max, tmax", measured_in="f degf fahrenheit"),
            f.number("low", "min, tmin", measured_in="f degf fahrenheit"),
        ),
    ),
    Layout(
        sort=Sort.CRUDE,
        title="Crude postings",
        lead="Each company's price for a crude from a date, with its gravity and gravity scale.",
        names={
            "party": f.named("company", "party", "poster, buyer"),
            "product": f.named("crude", "product", "field, grade"),
        },
        timing=(f.day("effective, effective date, day"),),
        ahead=timedelta(days=31),
        value=f.PRICE,
        unit="$/bbl",
        details=(f.number("gravity", "api, api gravity", required=False, measured_in="api"), f.SCALE),
        usual=(5, 300),
        defaults=("company",),
        is_wide=True,
    ),
    Layout(
        sort=Sort.RETAIL,
        title="Retail prices",
        lead="Each station's pump prices, with taxes, and when they were seen.",
        noun="price",
        names={"place": f.AREA, "site": f.STATION, "product": f.PRODUCT},
        timing=f.MOMENT,
        ahead=_CLOCKS_DIFFER,
        value=f.PRICE,
        unit=FUEL,
        usual=(100, 1500),
        defaults=("area", "unit"),
        is_survey=True,
        is_wide=True,
    ),
    Layout(
        sort=Sort.VOLUME,
        title="Retail volumes",
        lead="The gallons that each site sold in a full week. No retailer or site is ever published.",
        noun="volume",
        names={
            "party": f.named("retailer", "party", "company, source, chain"),
            "place": f.named("state", "place", "st"),
            "site": f.STATION,
            "product": f.PRODUCT,
        },
        timing=(f.day("week ending, week end, ending"),),
        day_counts_from=time(23, 59, 59),
        ahead=_CLOCKS_DIFFER,
        value=f.number("gallons", "volume, sales", measured_in="gal gals gallons"),
        unit="gal",
        least=0,
        defaults=("retailer", "product"),
        is_confidential=True,
    ),
    Layout(
        sort=Sort.TERMINAL,
        title="Primary terminals",
        lead="The terminal that counts in the standard benchmarks, where a supplier posts at several in a city.",
        noun="terminal",
        names={"party": f.SUPPLIER, "place": f.CITY},
        details=(f.named("terminal", "party", "primary, primary terminal"),),
    ),
    Layout(
        sort=Sort.CARBON,
        title="Carbon costs",
        lead="The racks that are normalised, and the symbols of the costs that apply there from each date.",
        noun="rack",
        names={"place": f.CITY, "product": f.PRODUCT},
        details=(f.symbol("car", "cap at the rack"), f.symbol("lcfs", required=False)),
    ),
    Layout(
        sort=Sort.FACTOR,
        title="Correction factors",
        lead="Each product's change in volume for one degree Fahrenheit, from its gravity at 60 F.",
        noun="factor",
        names={"product": f.PRODUCT},
        value=f.number("factor", "vcf, correction factor"),
        usual=(Decimal("0.0002"), Decimal("0.002")),
        least=0,
    ),
    Layout(
        sort=Sort.ROUTE,
        title="Spot routes",
        lead="The spot price that supplies each rack, and the costs of getting it there.",
        noun="route",
        names={"place": f.CITY, "product": f.PRODUCT},
        value=f.money("tariff", "pipeline tariff", required=True),
        unit=FUEL,
        details=(f.symbol("spot", "spot symbol, spot market"), *map(f.money, ROUTE_COSTS)),
        least=0,
        defaults=("unit",),
    ),
    Layout(
        sort=Sort.STATION,
        title="Station costs",
        lead="The rack and product that supply each station, with its freight and tax.",
        noun="station",
        names={"place": f.AREA, "site": f.STATION, "product": f.PRODUCT},
        value=f.money("freight", required=True),
        unit=FUEL,
        details=(
            f.money("tax", "taxes", required=True),
            f.named("rack", "place", "rack city"),
            f.named("rack_product", "product"),
        ),
        least=0,
        defaults=("unit",),
    ),
    Layout(
        sort=Sort.STATE,
        title="States",
        lead="Each state's region, and its number of stations, against which the coverage of volumes is measured.",
        noun="state",
        names={"place": f.named("state", "place", "st")},
        value=f.number("stations", "sites, number of stations"),
        details=(f.named("region", "place", required=False),),
        least=1,
    ),
)
LAYOUTS: Mapping[str, Layout] = _ByPool({layout.sort: layout for layout in _LAYOUTS})
