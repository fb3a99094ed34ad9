"""A report of many markets, each with yesterday's price to carry."""

from datetime import timedelta

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.engine.methodology import Methodology
from assessor.markets import methodologies
from assessor.markets.models import Market, MethodologyVersion, Report
from assessor.markets.rulebook import MarketDay
from deals.log.actions import log_all
from publishing.assessments import signoff
from publishing.releases.actions import release
from tests.desk import NOON, TODAY

LIKE = {"unit": "$/bbl", "volume_unit": "bbl", "zone": "UTC", "calendar": "EVERY-DAY", "submit_any_time": True}


@action
def _propose(count, by):
    report, codes = Report.objects.get(code="PRACTICE"), [f"M{number:03}" for number in range(count)]
    markets = Market.objects.bulk_create(
        Market(code=code, name=f"Crude {code[1:]}", report=report, section="Crudes", first_day=TODAY) for code in codes
    )
    keys = LIKE | {"method": {"name": "range"}, "screening": {"minimum_volume": 1000}, "alerts": {"block": False}}
    rules = (Methodology.model_validate({"code": each.code, "name": each.name, **keys}) for each in markets)
    alike = {"number": 1, "shipped": True, "reason": "Invented", "by": by, "at": clock.now()}
    versions = [
        MethodologyVersion(market=market, document=own.model_dump(mode="json"), **alike)
        for market, own in zip(markets, rules, strict=True)
    ]
    MethodologyVersion.store_all(versions)
    trail.enter("report.switched_on", f"Added markets to {report}", by=by, about=[report])
    return versions


def markets(desk, travel, count):
    """Today's days of M000 and on. Each was released at 79.50 to 80.50 yesterday."""
    travel.move_to(NOON - timedelta(days=1))
    methodologies.decide(_propose(count, desk.editor), approved=True, by=desk.supervisor)
    made = list(Market.objects.filter(section="Crudes").select_related("report"))
    log_all([desk.reported(price, market=each.code) for each in made for price in ("79.50", "80.50")], by=desk.editor)
    eve = [MarketDay(each, TODAY - timedelta(days=1)) for each in made]
    submitted = signoff.submit(dict.fromkeys(eve), by=desk.editor)
    signoff.approve({each.day: each.current.digest for each in submitted}, by=desk.supervisor)
    release(eve, by=desk.supervisor)
    travel.move_to(NOON)
    return [MarketDay(each, TODAY) for each in made]


def rows(client, address="/desk/?report=PRACTICE"):
    return {row.code: row for row in client.get(address, follow=True).context["table"].rows}
