"""Postings for the engine alone, and files for a desk."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.facts import Facts
from assessor.engine.postings import Listing, Posted, Posting, Sort
from assessor.engine.prices import KnownPrice, MemoryBook
from assessor.markets import catalogue
from assessor.tables.files import File
from deals.postings import actions
from tests.desk import NEW_YORK, TODAY

EVE = "2026-03-02 18:00"
HEADINGS = "supplier,city,terminal,product,brand,basis,time,price,flags"


def eastern(text):
    return datetime.fromisoformat(text).replace(tzinfo=NEW_YORK)


def post(sort, value=None, when=EVE, *, tags="", details=None, **codes):
    listing = Listing(0, sort, **dict.fromkeys(Listing._fields[2:], "") | codes)
    value = None if value is None else Decimal(value)
    return Posting(listing, eastern(when), value, frozenset(tags.split()), details or {})


def rack(supplier, price, when=EVE, *, brand="unbranded", basis="gross", site="T1", **more):
    names = {"place": "TULSA", "product": "ULSD"} | more
    return post(Sort.RACK, price, when, party=supplier, site=site, brand=brand, basis=basis, **names)


def known(symbol, day, mean, low=None):
    figures = {"low": Decimal(low or mean), "high": Decimal(mean), "mean": Decimal(mean)}
    return KnownPrice(symbol=symbol, date=date.fromisoformat(day), **figures)


class Frozen:
    """A catalogue market's freeze of these postings and prices. Listings are numbered as they first appear."""

    def __init__(self, code, *things, day=str(TODAY), rules=None):
        day, histories = date.fromisoformat(day), defaultdict(list)
        for each in (each for each in things if isinstance(each, Posting)):
            histories[each.listing].append(each)
        numbered = [
            sorted((each._replace(listing=key._replace(id=number)) for each in own), key=lambda it: it.effective)[::-1]
            for number, (key, own) in enumerate(histories.items(), start=1)
        ]
        facts = Facts(methodology=rules or catalogue.market(code).on(day), date=day, posted=Posted(numbered))
        self.outcome = assess(facts, MemoryBook(each for each in things if isinstance(each, KnownPrice)), Almanac())
        self.results = {each.period: each for each in self.outcome.results}
        self.concerns = [each.concern for each in self.outcome.account.findings]
        self.priced = [period for period, each in self.results.items() if each.mean is not None]

    def __getitem__(self, period):
        """Its figures and measures, as they would be published."""
        result = self.results[period]
        figures = {"low": result.low, "high": result.high, "mean": result.mean, **result.measures}
        return {name: None if value is None else str(value) for name, value in figures.items()}


def sheet(*lines, name="racks.csv"):
    return File(name, "\n".join(lines).encode())


def load(desk, *rows, headings=HEADINGS, sort=Sort.RACK, by=None, **options):
    """Returns the batch."""
    intake = actions.load(sort, sheet(headings, *rows), by=by or desk.editor, **{"confirmed": True} | options)
    return getattr(intake, "batch", None)


def row(supplier, price, when=EVE, *, city="Tulsa", product="ULSD", basis="gross", terminal="North", flags=""):
    return f"{supplier},{city},{terminal},{product},unbranded,{basis},{when},{price},{flags}"
