"""The demo's racks, stations and crudes. The places are real; every company and figure is invented."""

import random
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import product

from assessor import clock
from assessor.engine.freezes.days import week_ending
from assessor.engine.freezes.gravity import EXAMPLE
from assessor.engine.postings import Sort
from assessor.markets import catalogue
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.tables.files import File
from deals.postings import actions
from publishing.assessments import signoff
from publishing.assessments.alerts.actions import answer_and_approve
from publishing.assessments.drafting import draft
from publishing.demo import timetable
from publishing.demo.cast import Cast
from publishing.releases.actions import release

REPORTS = ("RACKS-MORNING", "RACKS-CLOSING", "RACKS-OVERNIGHT", "RETAIL", "CRUDE-POSTINGS", "RETAIL-VOLUMES")
CITIES = {"Atlanta, GA": 4, "Chicago, IL": 9, "Tulsa, OK": 0}
PRODUCTS = {"Regular": 218, "Premium": 259, "ULSD": 241}
SELLERS = (
    ("Alder Energy", "North", "branded", 3),
    ("Alder Energy", "North", "unbranded", 0),
    ("Alder Energy", "River", "unbranded", 1),
    ("Birch Trading", "North", "unbranded", -1),
    ("Cedar Refining", "River", "branded", 4),
    ("Elm Petroleum", "River", "unbranded", 1),
)
AREAS = {"Fulton, GA": "Atlanta, GA", "Tulsa, OK": "Tulsa, OK"}
STATIONS = range(1, 6)
PUMPS = {"Regular": "Regular", "Diesel": "ULSD"}
CRUDES = {"West Texas Intermediate": (68, 40), "West Texas Sour": (65, 34), "Oklahoma Sweet": (67, 40)}
CONTRACT_DAYS = 5

Rows = Iterable[Sequence[object]]


def post(people: Cast) -> None:
    """Loaded as opening history, which a supervisor admits. The last contract freeze is left for an editor."""
    markets = people.take_on(
        market.code for report in catalogue.reports() if report.code in REPORTS for market in report.markets
    )
    rulebook, chance = Rulebook(markets), random.Random(8)
    frozen = {market.code: _frozen_days(market, rulebook) for market in markets}
    *earlier, last = frozen["RACK-CONTRACT"][-CONTRACT_DAYS:]
    yesterday, since = earlier[-1].date, earlier[0].date - timedelta(days=70)
    # Cost-plus reads the spot price of the day before, and the spot day in progress is not released.
    spot_day = timetable.trading(clock.now())[0].date
    frozen["COST-PLUS"] = [day for day in frozen["COST-PLUS"] if day.date <= spot_day]
    _load(people, _files(chance, earlier[0].date, last.date, yesterday, since))
    for codes in (
        ("RACK-CLOSING", "RACK-CALENDAR-DAY", "RETAIL", "CRUDE-POSTED"),
        ("RACK-TEMPERATURE", "BOTTOM-LINE-CONTRACT", "COST-PLUS"),
    ):
        days = [[day for day in frozen[code] if day.date <= yesterday][-1] for code in codes]
        _publish(people, [*earlier, *days] if "RETAIL" in codes else [*days, frozen["RETAIL-VOLUMES"][-1]])
    draft([last], by=people.editors[0])


def _frozen_days(market: Market, rulebook: Rulebook) -> list[MarketDay]:
    days = (MarketDay(market, rulebook.today(market) - timedelta(days=back)) for back in range(12, -1, -1))
    return [day for day in days if rulebook.publishes(day) and rulebook.window(day).closes < clock.now()]


def _load(people: Cast, files: Iterable[tuple[Sort, str, Rows]]) -> None:
    batches = []
    for sort, headings, rows in files:
        text = "\n".join([headings.replace(",", "\t"), *("\t".join(map(str, row)) for row in rows)])
        batches.append(actions.load(sort, File(f"demo-{sort}.tsv", text.encode()), by=people.editors[0]).batch)
    actions.decide(batches, accepted=True, note="The demo's opening history", by=people.supervisors[0])


def _publish(people: Cast, days: Sequence[MarketDay]) -> None:
    submitted = signoff.submit(dict.fromkeys(days), by=people.editors[0])
    seen = {each.day: each.current.digest for each in submitted}
    answer_and_approve(seen, "Invented for the demo", by=people.supervisors[0])
    release(days, by=people.supervisors[0])


def _files(
    chance: random.Random, first: date, last: date, yesterday: date, since: date
) -> Iterator[tuple[Sort, str, Rows]]:
    days = [first + timedelta(days=offset) for offset in range(-4, (last - first).days)]
    yield Sort.RACK, "supplier,city,terminal,brand,basis,product,time,price,flags", _racks(chance, days)
    yield Sort.TERMINAL, "supplier,city,terminal,date", (("Alder Energy", city, "North", since) for city in CITIES)
    yield Sort.FACTOR, "product,factor,date", (("Regular", "0.00069", since), ("ULSD", "0.00046", since))
    weather = (
        (city, day, 55 + chance.randrange(15), 35 + chance.randrange(15)) for city in CITIES for day in days[:-1]
    )
    yield Sort.TEMPERATURE, "city,date,high,low", weather
    bought = (("Hazel Fuels", "Tulsa, OK", "ULSD", f"{day} 08:30", f"{_level(day) + 233.4:.2f}") for day in days)
    yield Sort.PURCHASE, "supplier,city,product,time,price", bought
    routes = ((city, "ULSD", "USGC-ULSD.PROMPT", 3 + far, "0.25", "0.6", since) for city, far in CITIES.items())
    yield Sort.ROUTE, "city,product,spot,tariff,line_loss,terminaling,date", routes
    yield Sort.RETAIL, "area,station,product,time,price", _pumps(chance, days)
    costs = (
        (area, f"Station {number}", pump, rack, grade, 2 + number, "43.4", since)
        for (area, rack), number, (pump, grade) in product(AREAS.items(), STATIONS, PUMPS.items())
    )
    yield Sort.STATION, "area,station,product,rack,rack_product,freight,tax,date", costs
    crudes = (
        (
            company,
            crude,
            day,
            f"{level + _level(day) / 4 + chance.random():.2f}",
            gravity,
            EXAMPLE if gravity == 40 else "",
        )
        for company, (crude, (level, gravity)) in product(("Cedar Refining", "Elm Petroleum"), CRUDES.items())
        for day in (since, *days)
    )
    yield Sort.CRUDE, "company,crude,date,price,gravity,scale", crudes
    yield Sort.STATE, "state,region,stations,date", (("GA", "Southeast", 40, since), ("OK", "Southwest", 30, since))
    yield Sort.VOLUME, "retailer,state,station,product,week ending,gallons", _volumes(chance, yesterday)


def _level(day: date) -> float:
    return day.toordinal() * 7 % 11 * 0.35


def _racks(chance: random.Random, days: Sequence[date]) -> Iterator[Sequence[object]]:
    """The last evening has something for an editor: a slipped digit, a supplier out of product, and a silent one."""
    for day, (city, far), (grade, level), seller in product(days, CITIES.items(), PRODUCTS.items(), SELLERS):
        supplier, terminal, brand, premium = seller
        price, flags = level + far + premium + _level(day) + chance.random(), ""
        if (supplier, city, grade) == ("Elm Petroleum", "Atlanta, GA", "Premium") and day in days[-3:]:
            continue
        if day == days[-1] and (supplier, city) == ("Cedar Refining", "Chicago, IL") and grade == "ULSD":
            flags = "out-of-product"
        for basis, shrink in (("gross", 0), ("net", 0.9)):
            slip = 100 * (
                day == days[-1] and (supplier, city, grade, basis) == ("Birch Trading", "Tulsa, OK", "ULSD", "gross")
            )
            yield supplier, city, terminal, brand, basis, grade, f"{day} 18:00", f"{price - shrink + slip:.2f}", flags


def _pumps(chance: random.Random, days: Sequence[date]) -> Iterator[Sequence[object]]:
    for day, (area, rack), number, (pump, grade) in product(days, AREAS.items(), STATIONS, PUMPS.items()):
        if chance.random() < 0.85:
            price = int(PRODUCTS[grade] + CITIES[rack] + 72 + 2 * number + _level(day))
            yield area, f"Station {number}", pump, f"{day} {9 + number}:15", f"{price}.9"


def _volumes(chance: random.Random, until: date) -> Iterator[Sequence[object]]:
    """Oklahoma has too few retailers to be published by itself."""
    last = week_ending(until) - timedelta(days=7)
    for back, (state, retailers) in product(range(7), {"GA": "ABCDEF", "OK": "ABC"}.items()):
        for retailer, number in product(retailers, (1, 2)):
            gallons = 15_000 + 900 * (ord(retailer) % 7) + 2000 * number + chance.randrange(1500)
            yield (
                f"Demo Retailer {retailer}",
                state,
                f"Site {number}",
                "Gasoline",
                last - timedelta(weeks=back),
                gallons,
            )
