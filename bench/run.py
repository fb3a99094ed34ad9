"""The order of the run: a desk with a tenth of the data, the whole desk, a desk of postings, and the demo."""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from ipaddress import ip_address
from pathlib import Path

from django.core.management import call_command
from django.db import connection

from assessor.markets.models import Market
from assessor.runtime import config
from assessor.runtime.folder import DataFolder
from assessor.runtime.listener import Listener
from assessor.runtime.roles import as_owner
from assessor.runtime.supervisor import Supervisor
from bench import day, deadline, demo, desk, export, history, inbox, pages, postings
from bench.client import Caller
from bench.crowd import Crowd
from bench.sizes import Size
from bench.table import Figure
from bench.timing import Timing, apart, say, timed

TENTH = "on a tenth"
_FOR_FILLING = {"max_wal_size": "4GB", "full_page_writes": "off"}


@dataclass
class Measured:
    steps: dict[str, Timing] = field(default_factory=dict)
    pages: dict[str, float] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)  # those that are taken on the whole desk alone


def measure(size: Size, folder: DataFolder, scratch: Path) -> list[Figure]:
    say("Making an empty desk")
    with _servers(folder, durable=False):
        apart(_migrate)
    (empty := scratch / "empty").mkdir()
    _copy_cluster(folder.cluster, empty)
    measured = []
    for each in (size.tenth(), size):
        _copy_cluster(empty, folder.cluster)
        fill(each, folder)
        with _servers(folder):
            measured.append(_half_hour(each, folder, scratch / "deals.csv", is_whole=each is size))
    say("Postings")
    others = postings.measure(size, scratch / "racks.csv", partial(_emptied, folder, empty))
    if size.with_demo:
        say("The demo")
        others.append(demo.measure(scratch / "demo"))
    say("Done")
    tenth, whole = measured
    return [*_against_baselines(size, whole), *whole.figures, *others, *_against_a_tenth(whole, tenth)]


@contextmanager
def _servers(folder: DataFolder, *, durable: bool = True) -> Iterator[None]:
    with config.embedded_servers(folder, durable=durable).in_use(), closing(connection):
        yield


@contextmanager
def _emptied(folder: DataFolder, empty: Path) -> Iterator[None]:
    """The archive goes too, or a file that is loaded again would not have to be written."""
    _copy_cluster(empty, folder.cluster)
    shutil.rmtree(folder.path / "archive", ignore_errors=True)
    os.sync()
    with _servers(folder):
        yield


def _migrate() -> None:
    call_command("migrate", verbosity=0)


def _copy_cluster(source: Path, target: Path) -> None:
    """With its owner, who is not the user if that is root."""
    owner = source.stat()
    shutil.rmtree(target)
    shutil.copytree(source, target)
    for path in (target, *target.rglob("*")):
        os.chown(path, owner.st_uid, owner.st_gid)


def fill(size: Size, folder: DataFolder) -> None:
    """On a server that does not wait for the disk. What is measured runs on one with the desk's own settings."""
    say(f"{size.markets:,} markets: writing the history")
    with _servers(folder, durable=False), as_owner():
        _alter_system(*(f"SET {name} = '{value}'" for name, value in _FOR_FILLING.items()))
        for step in (desk.hire, desk.furnish, history.write):
            apart(step, size)
        _alter_system("RESET ALL")
        with connection.cursor() as cursor:
            cursor.execute(
                "ANALYZE markets_market, markets_report, markets_methodologyversion, markets_methodologydecision"
            )
            cursor.execute("CHECKPOINT")


def _alter_system(*changes: str) -> None:
    with connection.cursor() as cursor:
        for change in changes:
            cursor.execute(f"ALTER SYSTEM {change}")
        cursor.execute("SELECT pg_reload_conf()")


def _half_hour(size: Size, folder: DataFolder, sheet: Path, *, is_whole: bool) -> Measured:
    say("Importing and drafting")
    day.write_sheet(sheet, size)
    with as_owner():  # since it makes a table
        steps = {"copy": timed(day.copy, sheet)}
    steps |= {step.__name__: timed(step, sheet) for step in (day.preview, day.commit)}
    steps |= {step.__name__: timed(step) for step in (day.fetch, day.draft_all)}
    assert [each.count for each in steps.values()] == [*[size.deals] * 4, size.markets]
    first = export.first_day(size)
    steps["copy_to"] = timed(export.copy, first)
    say("Starting the web server, worker and scheduler")
    supervisor, report = Supervisor(folder), Market.objects.filter(report__code=desk.FIRST_REPORT)
    with closing(Listener.open(ip_address("127.0.0.1"), 0)) as listener, supervisor.serving(listener):
        port, figures = listener.socket.getsockname()[1], []
        if is_whole:
            figures += _closes(size)
        else:
            deadline.wait_for_the_worker()
        submitting = deadline.submit(report, Caller("editor", port))
        say("Pages and the export")
        times = pages.measure(size, port)
        steps["export"] = export.download(first, Caller("subscriber0", port), int((folder.run / "web.pid").read_text()))
        assert steps["export"].count == steps["copy_to"].count == size.markets * size.exported_days
        if is_whole:
            say("The release and the crowd")
            signing, pushing = deadline.publish(report, Caller("supervisor", port))
            figures += [
                Figure(f"Submit a {size.report}-market report", submitting, "s"),
                Figure(f"Approve and release a {size.report}-market report", signing, "s", under=2),
                Figure("Release to webhook", pushing, "s", under=2),
                *Crowd(size, port).measure(),
                inbox.paste(size, port),
            ]
    return Measured(steps, times, figures)


def _closes(size: Size) -> Iterator[Figure]:
    for which, markets in (
        ("one market", Market.objects.filter(code=desk.market_code(size.report))),
        (f"{size.report} markets at once", Market.objects.filter(report__code=desk.FIRST_REPORT)),
    ):
        deadline.wait_for_the_worker()
        yield Figure(f"Window close to draft, {which}", deadline.close_to_draft(markets), "s", under=5)


def _against_baselines(size: Size, measured: Measured) -> Iterator[Figure]:
    copy, preview, commit, fetch, draft, copy_to, exported = measured.steps.values()
    importing, exporting = f"Import {size.deals:,} deals", f"Export {exported.count:,} prices"
    yield Figure(importing, commit.seconds, "s", copy.seconds, "csv and COPY", within=3)
    peak = max(preview.megabytes, commit.megabytes)
    yield Figure(f"{importing}, peak memory", peak, "MB", copy.megabytes, "csv and COPY", under=400)
    yield Figure("Upload and preview them beforehand", preview.seconds, "s", copy.seconds, "csv and COPY")
    yield Figure(f"Draft {size.markets:,} markets", draft.seconds, "s", fetch.seconds, "inputs as tuples", within=5)
    for name, value in measured.pages.items():
        if name != pages.EMPTY:
            within = pages.TARGETS.get(name, pages.USUAL_TARGET)
            yield Figure(name, value, "ms", measured.pages[pages.EMPTY], "empty page", within=within)
    yield Figure(exporting, exported.seconds, "s", copy_to.seconds, "COPY TO", within=3)
    yield Figure(f"{exporting}, growth in memory", exported.megabytes, "MB", under=25)


def _against_a_tenth(whole: Measured, tenth: Measured) -> Iterator[Figure]:
    for name, step in (("Import", "commit"), ("Draft", "draft_all"), ("Export", "export")):
        yield Figure(f"Scaling: {name}", whole.steps[step].seconds, "s", tenth.steps[step].seconds, TENTH, within=12)
    for name, value in whole.pages.items():
        within = None if name == pages.EMPTY or name.startswith(pages.SEARCH) else 1.5
        yield Figure(f"Scaling: {name}", value, "ms", tenth.pages[name], TENTH, within=within)
