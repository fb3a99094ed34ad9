"""Every market of the catalogue, through the real actions."""

from datetime import UTC, date, datetime
from itertools import groupby

import pytest

from assessor import clock
from assessor.audit.trail import action
from assessor.markets.models import MethodologyVersion
from publishing.assessments.models import Assessment, Status
from publishing.compliance.verification.run import verify_price
from publishing.demo import samples
from publishing.demo.cast import hire
from publishing.demo.generator import Generator
from publishing.demo.plan import Job, Plan, spot_markets
from publishing.releases.models import Price

# A month's first day, in the winter and the fourth quarter; the Monday before it; the eve of a gasoil expiry.
DAYS = (date(2026, 12, 1), date(2026, 11, 30), date(2026, 12, 9))
CODES = spot_markets()  # tests/postings takes the freezes through their days


@pytest.mark.thorough
def test_every_symbol_in_every_edition_is_signed_off_and_released(db, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    suited = [next(job for day in DAYS if (job := Job(day, code)).is_due) for code in CODES]
    wanted = [Job(job.date, job.code, edition) for job in suited for edition in job.rules.editions]
    plan = Plan()
    for job in wanted:
        plan.add(job)
    with clock.stopped_at(datetime(2026, 10, 1, tzinfo=UTC)):
        people = hire()
        people.fill_register()
    generator = Generator(plan, people, min(DAYS))
    for _, jobs in groupby(sorted(plan.reads), key=lambda job: job.date if job.date in DAYS else None):
        action(generator.publish)(jobs)

    released = Price.objects.filter(date__in=DAYS, mean__isnull=False, approval__by__in=people.supervisors)
    prices = {(price.symbol, price.date, price.edition): price for price in released}
    expected = {(symbol, job.date, job.edition) for job in wanted for symbol in job.rules.symbols}
    assert sorted(expected - prices.keys()) == []
    assert not Assessment.objects.filter(date=DAYS[0]).exclude(status=Status.RELEASED).exists()

    sampled = MethodologyVersion.objects.filter(reason=samples.REASON, decision__approved=True)
    unset = {job.code for job in suited if job.rules.unset_constants(job.date)}
    assert set(sampled.values_list("market__code", flat=True)) == unset
    midgrade = prices["USGC-MIDGRADE.PROMPT", DAYS[0], "close"]
    assert "premium_share is an estimate" in midgrade.statement
    assert prices["USGC-UNL.PROMPT", DAYS[0], "midday"].reference == "NYMEX-RB-MIDDAY.M1"
    for symbol in ("USGC-MIDGRADE.PROMPT", "USGC-ETHYLENE-30D", "MX-TICKET-PEMEX-NORTH-REGULAR", "CHICAGO-CBOB.C2"):
        assert verify_price(prices[symbol, DAYS[0], "close"]) == []
