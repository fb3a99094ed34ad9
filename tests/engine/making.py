"""Short ways to write a market day."""

from datetime import date, datetime
from decimal import Decimal
from itertools import count
from zoneinfo import ZoneInfo

from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.facts import Adjustment, Facts
from assessor.engine.inputs import Flag, Input, Kind, Terms
from assessor.engine.methodology import Methodology
from assessor.engine.prices import KnownPrice, MemoryBook
from assessor.markets import catalogue

TUESDAY = date(2026, 3, 3)
MONDAY = date(2026, 3, 2)

_ids = count()
_OF_INPUT = {"id", "buyer", "seller", "source", "source_approved", "parties_related", "admitted", "excluded_for"}


def market(**keys):
    """A fixed-price range market in UTC, open 09:00 to 17:00, unless the keys say otherwise."""
    usual = {
        "code": "TEST",
        "name": "Test",
        "unit": "$/bbl",
        "volume_unit": "bbl",
        "zone": "UTC",
        "calendar": "US",
        "method": {"name": "range"},
        "hours": {"opens": "09:00", "closes": "17:00"},
    }
    return Methodology.model_validate(usual | keys)


def listed(code, **changes):
    """A catalogue market, in UTC so that its hours can be written plainly."""
    keys = catalogue.market(code).on(TUESDAY).model_dump(mode="json")
    return Methodology.model_validate(keys | {"zone": "UTC"} | changes)


def at(text, zone="UTC"):
    return datetime.fromisoformat(text if "-" in text else f"{TUESDAY} {text}").replace(tzinfo=ZoneInfo(zone))


def reported(kind, time, price, volume=None, *, received=None, until=None, flags="", delivery=None, **more):
    time = at(time) if isinstance(time, str) else time
    of_input = {"id": f"{next(_ids):06}", "source": "broker"} | {key: more.pop(key) for key in _OF_INPUT & set(more)}
    if delivery:
        more["delivery_start"], more["delivery_end"] = map(date.fromisoformat, delivery.split())
    terms = Terms(
        kind=kind,
        time=time,
        until=until and at(until),
        price=Decimal(price),
        volume=None if volume is None else Decimal(volume),
        flags=frozenset(map(Flag, flags.split())),
        **more,
    )
    return Input(terms=terms, received=at(received) if received else time, **of_input)


def deal(time, price, volume=25000, **more):
    return reported(Kind.DEAL, time, price, volume, **more)


def bid(time, price, **more):
    return reported(Kind.BID, time, price, **more)


def offer(time, price, **more):
    return reported(Kind.OFFER, time, price, **more)


def mark(period, price, source="broker", time="16:00", **more):
    return reported(Kind.INDICATION, time, price, period=period, source=source, **more)


def known(symbol, day, low, high=None, *, differential=None, **more):
    low, high = Decimal(low), Decimal(high or low)
    if differential:
        more["differential_low"], more["differential_high"] = map(Decimal, differential.split())
    day = date.fromisoformat(day) if isinstance(day, str) else day
    return KnownPrice(symbol=symbol, date=day, low=low, high=high, mean=(low + high) / 2, **more)


def edit(period="", low=None, high=None, **more):
    ends = {} if low is None else {"low": Decimal(low), "high": Decimal(high or low)}
    return Adjustment(period=period, reason="Late shift in the market", **ends, **more)


def run(methodology, *things, day=TUESDAY, almanac=None, **more):
    """Assess inputs, known prices and adjustments, given in any order, and check that the outcome replays."""

    def those(kind):
        return tuple(thing for thing in things if isinstance(thing, kind))

    day = date.fromisoformat(day) if isinstance(day, str) else day
    facts = Facts(methodology=methodology, date=day, inputs=those(Input), adjustments=those(Adjustment), **more)
    outcome = assess(facts, MemoryBook(those(KnownPrice)), almanac or Almanac())
    assert assess(facts, MemoryBook(outcome.read), Almanac.recorded(outcome.consulted)) == outcome
    return outcome


def price(methodology, *things, period=None, **more):
    results = run(methodology, *things, **more).results
    return next(result for result in results if period in (None, result.period))


def ranged(result):
    return f"{result.low} {result.high} {result.basis}"


def fates(methodology, *things, **more):
    """The rule that excluded each input, or else its fate, in the order given."""
    treatments = {each.input: each for each in run(methodology, *things, **more).treatments}
    return [treatments[thing.id].rule or treatments[thing.id].fate for thing in things if isinstance(thing, Input)]
