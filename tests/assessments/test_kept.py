"""When the method runs, and what is kept for how long."""

from datetime import date, timedelta
from decimal import Decimal
from unittest.mock import Mock

import pytest

from assessor.audit.trail import action
from assessor.markets import locks
from assessor.runtime.backups import tables
from publishing.assessments import evidence, influence, schedule, signoff, snapshots
from publishing.assessments.judgement import Departure, adjust
from publishing.assessments.kept import parts
from publishing.assessments.kept.models import Kept
from publishing.assessments.kept.store import summaries
from publishing.assessments.models import AdjustmentReason
from publishing.assessments.reviews import review
from publishing.compliance.verification.replays import problems
from publishing.releases.models import Price
from tests.desk import refused
from tests.uploads.test_opening_history import decide, load


@pytest.fixture
def runs(monkeypatch):
    """A list that grows whenever a method runs."""
    seen = []
    for module, name in ((evidence, "assess"), (influence, "results_without")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *args, real=real, **more: seen.append(real) or real(*args, **more))
    return seen


def line(day):
    return summaries([day])[day].lines[0]


def test_the_method_runs_once_for_each_revision(desk, signed_in, runs):
    desk.log("80")
    day, browser = desk.day(), signed_in("editor")
    browser.get(day.url)
    runs.clear()
    assert (browser.get(day.url).status_code, line(day).high, runs) == (200, 80, [])
    desk.log("82")
    runs.clear()
    assert (line(day).high, review([day], desk.editor)[0].summary.inputs, len(runs)) == (82, 2, 1)


def test_submitting_leaves_the_day_kept(desk, runs, django_capture_on_commit_callbacks):
    desk.log("80")
    with django_capture_on_commit_callbacks(execute=True):
        desk.submit()
    runs.clear()
    assert (line(desk.day()).low, runs) == (80, [])


def test_the_sweep_works_out_what_waits_for_sign_off(desk, runs):
    desk.log("80")
    desk.submit()
    parts.forget_all()
    schedule.sweep()
    runs.clear()
    assert (line(desk.day()).low, runs) == (80, [])


def test_nothing_is_kept_halfway_through_an_action(desk):
    @action
    def look_before_writing():
        locks.touch([desk.day().market])
        summaries([desk.day()])

    look_before_writing()
    assert not Kept.objects.exists()


def test_a_wrong_kept_working_cannot_be_signed(desk):
    desk.log("80")
    digest = desk.submit().version.digest
    summaries([desk.day()])
    desk.log("90")
    Kept.objects.update(revision=desk.day().market.revision)
    assert summaries([desk.day()])[desk.day()].digest == digest
    with refused("stale"):
        signoff.approve({desk.day(): digest}, by=desk.supervisor)


def test_another_build_works_the_day_out_again(desk, runs, monkeypatch):
    summaries([desk.day()])
    monkeypatch.setattr(parts, "build", lambda: "upgraded")
    summaries([desk.day()])
    assert len(runs) == 2


def test_old_rows_are_pruned(desk, travel):
    summaries([desk.day()])
    parts.prune()
    assert Kept.objects.exists()
    travel.shift(timedelta(days=3))
    parts.prune()
    assert not Kept.objects.exists()


def test_a_released_day_is_shown_as_signed_and_then_as_corrected(desk, travel, runs):
    desk.log("80")
    desk.publish()
    first = desk.day()
    travel.shift(timedelta(days=1))
    desk.log("83")
    desk.publish()
    travel.shift(timedelta(minutes=1))
    desk.log("99")
    runs.clear()
    assert (line(desk.day()).high, line(desk.day()).deals, line(desk.day()).move, runs) == (83, 1, 3, [])
    desk.correct(first, "81")
    assert (line(first).low, line(first).basis, line(desk.day()).move) == (81, "judgement", 2)


def test_running_differentials_are_shown_but_never_released(desk):
    periods = [{"code": "A", "kind": "month", "ahead": 1}, {"code": "B", "kind": "month", "ahead": 2}]
    day = desk.add_market("OVER", over="NYMEX-CL.M1", also_against=["NYMEX-CL.M2"], periods=periods)
    desk.log("1", market="OVER", period="A")
    desk.log("2", market="OVER", period="B")
    assert (line(day).low, line(day).basis, line(day).outright) == (1, "deals", None)
    with refused("waiting"):
        desk.submit(day)
    desk.settle("70", "NYMEX-CL.M1")
    departure = Departure(period="B", low=Decimal(3), reference="NYMEX-CL.M2")
    adjust(day, [departure], reason=AdjustmentReason.REFERENCE_MONTH, note="Moved on", by=desk.editor)
    assert summaries([day])[day].lines[1].low == 3
    desk.publish(day)
    assert list(Price.objects.exclude(differential_low=None).values_list("symbol", "mean")) == [("OVER.A", 71)]
    assert summaries([day])[day].lines[1].low is None
    version = desk.assessment(day).version
    working = snapshots.restore([version])[version.pk]
    assert (working.digest, list(problems(working))) == (version.digest, [])
    assert working.outcome.results[1].differential_low == 3


def test_loaded_history_is_summed_up_from_its_figures(desk):
    decide(desk, load(desk))
    loaded = line(desk.day(on=date(2026, 3, 2)))
    assert (loaded.low, loaded.previous, loaded.basis) == (Decimal("72.5"), Decimal("70.5"), "loaded")


def test_a_backup_leaves_the_kept_table_out(desk):
    copied = {table.name for table in tables.dump(Mock(add=lambda member, chunks: list(chunks)))}
    assert Price._meta.db_table in copied
    assert Kept._meta.db_table not in copied
