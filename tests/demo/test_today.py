"""The day in progress, on a desk with a few of the demo's markets."""

from datetime import UTC, date, datetime

import pytest

from assessor import clock
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from deals.log.models import Input, Ruling
from deals.messages.archive.models import KeywordHit
from deals.messages.models import InboxMessage
from deals.messages.queries import waiting
from deals.references.queries import in_force
from publishing.assessments import signoff
from publishing.assessments.alerts.queries import unanswered
from publishing.assessments.models import Assessment, Status
from publishing.blotter.models import OwnMarket
from publishing.demo import timetable
from publishing.demo.cast import gather, hire
from publishing.demo.today import bring_up
from publishing.releases.models import Price
from publishing.subscribers.models import Tick

REFINED = {"USGC-UNL", "USGC-CBOB", "USGC-PREMIUM", "LINDEN-JET"}
TUESDAY, AFTERNOON = date(2026, 3, 10), datetime(2026, 3, 10, 18, tzinfo=UTC)


@pytest.fixture
def start(db, settings, travel):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    with clock.stopped_at(datetime(2026, 3, 1, tzinfo=UTC)):
        people = hire()
        people.fill_register()
        people.take_on([*REFINED, *timetable.codes_of("ASIA-PACIFIC-CARBON"), "PRACTICE"])

    def start_at(moment):
        travel.move_to(moment)
        return bring_up(gather())

    return start_at


def priced(day):
    return set(Price.objects.filter(date=day, mean__isnull=False).values_list("market__code", flat=True))


def is_settled(day):
    return in_force().filter(series__symbol="NYMEX-RB.M1", date=day).exists()


def test_an_open_day_has_yesterdays_prices_deals_and_ticks_but_no_settlement(start):
    assert start(AFTERNOON) == []

    assert priced(date(2026, 3, 9)) >= REFINED
    assert not priced(TUESDAY)
    today = Input.objects.filter(market__code="USGC-UNL", day=TUESDAY)
    assert set(today.values_list("kind", flat=True)) == {"deal", "bid", "offer"}
    assert not today.filter(late=True).exists()
    assert (is_settled(date(2026, 3, 9)), is_settled(TUESDAY)) == (True, False)
    assert Tick.objects.get(series__symbol="NYMEX-RB.M1").at == AFTERNOON
    assert OwnMarket.objects.filter(user__username="editor", market__code="USGC-UNL").exists()
    assert not Input.objects.filter(market__code="PRACTICE").exists()
    inbox = waiting(gather().editors[0])
    assert (InboxMessage.objects.count(), inbox.count(), inbox.filter(source=None).count()) == (11, 8, 1)
    assert KeywordHit.objects.get().keywords == ["off the record"]


def test_the_supervisor_had_no_hand_in_a_closed_day_of_which_a_few_markets_need_a_human(start):
    start(AFTERNOON)

    submitted = Assessment.objects.filter(date=TUESDAY, status=Status.SUBMITTED)
    versions = [each.current for each in submitted]
    assert len(versions) >= 10
    assert not any(gather().supervisors[0].pk in version.people for version in versions)
    assert sum(version.adjusted for version in versions) == 1
    assert 1 <= len({alert.version_id for alert in unanswered(versions)}) <= 3
    assert (Ruling.objects.filter(decision=None).count(), Input.objects.filter(late=True).count()) == (1, 1)


def test_a_second_start_adds_nothing(start):
    start(AFTERNOON)
    before = [model.objects.count() for model in (Input, Price, InboxMessage)]

    assert start(AFTERNOON) == []
    assert [model.objects.count() for model in (Input, Price, InboxMessage)] == before


def test_later_starts_have_their_own_day_and_leave_a_visitors_work_alone(start):
    start(AFTERNOON.replace(hour=23))
    mine = MarketDay(Market.objects.get(code="USGC-CBOB"), TUESDAY)
    [submitted] = signoff.submit({mine: None}, by=gather().editors[0])

    assert start(datetime(2026, 3, 11, 13, 0, 30, tzinfo=UTC)) == []  # the Gulf Coast has just opened
    assert priced(TUESDAY) & REFINED == REFINED - {"USGC-CBOB"}
    assert Assessment.objects.get(pk=submitted.pk).status == Status.SUBMITTED

    assert start(datetime(2026, 9, 6, 3, tzinfo=UTC)) == []  # a Sunday
    assert priced(date(2026, 9, 3)) >= REFINED
    assert is_settled(date(2026, 9, 4))
    assert Input.objects.filter(market__code="USGC-UNL", day=date(2026, 9, 4)).exists()


def test_what_is_refused_is_named_and_stops_nothing_else(start):
    User.objects.filter(username__startswith="supervisor").update(role="subscriber")

    assert any("the previous day of US-REFINED" in line for line in start(AFTERNOON))
    assert not Price.objects.exists()
    assert Input.objects.filter(market__code="USGC-UNL", day=TUESDAY).exists()
