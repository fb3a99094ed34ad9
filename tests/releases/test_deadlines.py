from datetime import timedelta

import pytest
from django.db.models import Value
from django.db.models.functions import Concat

from assessor.audit.outbox.models import Message
from assessor.markets.models import Market, Report
from assessor.people.models import User
from publishing.releases.deadlines.actions import warn
from publishing.releases.deadlines.models import LateRelease
from tests.desk import TODAY, words


@pytest.fixture
def day(desk):
    """The report's only open market closes at 17:00 UTC, and is due at 18:00."""
    desk.switch_on("NZ-CARBON")
    Report.objects.filter(code="NZ-CARBON").update(deadline="18:00", zone="UTC")
    Market.objects.filter(code="NZU-VWAP").update(report=Report.objects.get(code="PRACTICE"))
    User.objects.filter(username__in=["editor", "outsider"]).update(email=Concat("username", Value("@example.test")))
    day = desk.add_market("DUE", report="NZ-CARBON", hours={"closes": "17:00:00"})
    desk.log(market="DUE")
    return day


def test_desk_is_warned_once_before_the_deadline_and_once_after(day, travel, signed_in):
    def subjects(clock):
        travel.move_to(f"{TODAY}T{clock}Z")
        warn()
        return [(each.address, each.subject) for each in Message.objects.order_by("pk")]

    near = ("editor@example.test", "New Zealand carbon is due at 18:00 UTC")
    assert subjects("17:29") == []
    assert subjects("17:31") == subjects("17:50") == [near]
    assert "(10 min left). Released: 0 of 1." in words(signed_in("editor").get("/deadlines/warnings/"))
    assert subjects("18:01") == [near, (near[0], "New Zealand carbon has missed its deadline of 18:00 UTC")]


def test_release_on_time_leaves_no_warning_and_no_record(desk, day, travel):
    travel.move_to(f"{TODAY}T17:59Z")
    desk.publish(day)
    warn()
    assert not Message.objects.exists()
    assert not LateRelease.objects.exists()


def test_late_release_is_recorded_and_explained(desk, day, travel, signed_in):
    travel.move_to(f"{TODAY}T18:12Z")
    desk.publish(day)
    late = LateRelease.objects.get()
    assert (late.delay, late.markets) == (timedelta(minutes=12), 1)
    signed_in("supervisor").post(f"/deadlines/late/{late.pk}/explain/", {"text": "The exchange settled late"})
    assert "12 min 1 The exchange settled late" in words(signed_in("compliance").get("/deadlines/late/"))


def test_board_shows_progress_and_time_left(desk, day):
    first = desk.api("editor").get("/api/v1/deadlines/").json()["results"][0]
    assert (first["deadline"], first["markets"], first["overdue"]) == ("2026-03-03T18:00:00Z", {"open": 1}, False)


def test_market_is_not_overdue_for_a_day_before_its_first(desk, day, travel, signed_in):
    travel.move_to(f"{TODAY}T19:00Z")
    assert "1 h 00 min overdue" in words(signed_in("editor").get("/desk/"))
    Market.objects.filter(code="DUE").update(first_day=TODAY + timedelta(days=1))
    assert "overdue" not in words(signed_in("editor").get("/desk/"))


def test_undrafted_day_is_not_called_open_after_its_close(day, travel, signed_in):
    assert "Proposal open" in words(signed_in("editor").get(day.url))
    travel.move_to(f"{TODAY}T17:01Z")
    assert "Proposal closed" in words(signed_in("editor").get(day.url))
