"""From a report's close to its subscribers, through the API, the worker and a webhook."""

import json
import time
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

from django.db.models import F, Max, QuerySet

from assessor import clock
from assessor.markets.actions import close_early
from assessor.markets.models import EarlyClose, Market
from assessor.markets.rulebook import MarketDay
from bench.client import PATIENCE_SECONDS, Caller, Failed
from bench.desk import TODAY, person
from publishing.assessments.models import Assessment, Schedule, Status
from publishing.releases.models import Release
from publishing.subscribers.push.actions import add_webhook, remove_webhook


def wait_for(condition: Callable[[], bool], what: str) -> None:
    given_up = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > given_up:
            raise Failed(f"Waited in vain for {what}.")
        time.sleep(0.1)


def wait_for_the_worker() -> None:
    current = Schedule.objects.filter(checked=F("market__revision"))
    wait_for(lambda: current.count() == Market.objects.count(), "the worker's sweep")


def todays(markets: QuerySet[Market]) -> QuerySet[Assessment]:
    return Assessment.objects.filter(market__in=markets, date=TODAY)


def seen(assessments: QuerySet[Assessment]) -> dict[str, object]:
    return {"assessments": list(assessments.values("id", digest=F("version__digest")))}


def close_to_draft(markets: QuerySet[Market]) -> float:
    """Seconds from a supervisor's closing the windows until the worker's drafts of them all can be read."""
    days = [MarketDay(market, TODAY) for market in markets]
    close_early(days, reason="Benchmark", by=person("supervisor"))
    closed = EarlyClose.objects.filter(market__in=markets).aggregate(at=Max("at"))["at"]
    drafted = todays(markets).filter(version__at__gt=closed, version__by=None)
    wait_for(lambda: drafted.count() == len(days), "the drafts")
    return float((clock.now() - closed).total_seconds())


def submit(markets: QuerySet[Market], editor: Caller) -> float:
    drafts, started = seen(todays(markets)), time.perf_counter()
    editor.api("submissions/", drafts)
    return time.perf_counter() - started


def approve_and_release(assessments: QuerySet[Assessment], supervisor: Caller) -> float:
    submitted, ids = seen(assessments), list(assessments.values_list("pk", flat=True))
    started = time.perf_counter()
    supervisor.api("approvals/", submitted)
    prices = supervisor.api("releases/", {"assessments": ids})["prices"]
    seconds = time.perf_counter() - started
    assert len(prices) == len(ids) == assessments.filter(status=Status.RELEASED).count()
    return seconds


def publish(markets: QuerySet[Market], supervisor: Caller) -> tuple[float, float]:
    """Seconds to approve and release, and from the release's own time stamp until a webhook has all its prices."""
    arrivals = []

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            arrivals.append((clock.now(), len(body["data"]["prices"])))
            self.send_response_only(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        Thread(target=server.handle_request, daemon=True).start()
        hook = add_webhook(f"http://127.0.0.1:{server.server_port}/", by=person("subscriber0"))
        seconds = approve_and_release(todays(markets), supervisor)
        wait_for(lambda: bool(arrivals), "the webhook")
        remove_webhook(hook, by=hook.owner)
    [(arrived, prices)] = arrivals
    assert prices == markets.count()
    return seconds, (arrived - Release.objects.latest("pk").at).total_seconds()
