"""Every page and API route, as every role, against table.txt."""

import html
import re
from collections import defaultdict
from contextlib import nullcontext
from urllib.parse import urljoin, urlsplit

import pytest
from django.template import Template
from django.urls import get_resolver, resolve
from django.utils.html import strip_tags

from assessor import clock
from tests.access import table, world
from tests.access.callers import Caller
from tests.audit.tampering import database_clock_at

OUTSIDERS = {"anonymous", "administrator", "subscriber"}
KEPT_FROM = {
    "Demo Broker": OUTSIDERS,
    "Alder Energy": OUTSIDERS,
    world.UNRELEASED: OUTSIDERS,
    world.RELEASED: {"anonymous", "administrator"},
    world.COMPLAINANT: {*OUTSIDERS, "assessor"},
    world.INTEREST: {*OUTSIDERS, "assessor", "supervisor"},
}


def routes(patterns=None, prefix=""):
    for each in patterns or get_resolver().url_patterns:
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, f"{prefix}{each.pattern}")
        else:
            yield f"{prefix}{each.pattern}", each.callback


def route_of(address):
    return resolve(urlsplit(address).path).route


def listed():
    """The methods that the table has for each route. Any value will do to find the route."""
    names = defaultdict(lambda: "1", today="2026-03-03", token="0" * 16, own_token="0" * 16)
    names |= {"reset_link": "/sign-in/reset/1/key/", "setup_link": "/setup/key/"}
    found = defaultdict(set)
    for line in table.lines():
        found[route_of(line.address(names))].add(line.method)
    return found


def test_table_has_every_route_and_every_method_of_the_api():
    have, missing = listed(), []
    for route, view in routes():
        methods = {
            each.upper()
            for each in ("get", "post", "put", "patch", "delete")
            if hasattr(getattr(view, "cls", None), each)
        }
        if lacking := methods - have[route] or not have[route]:
            missing.append((route, lacking))
    assert missing == []


@pytest.mark.thorough
def test_each_role_may_do_what_the_table_says_and_no_more(desk, travel, settings, monkeypatch):
    monkeypatch.setattr(Template, "_render", lambda self, context: self.nodelist.render(context))  # copy no contexts
    callers = {role: Caller(*held) for role, held in world.build(desk, travel, settings).items()}
    wrong, posted_to = [], set()
    for line in table.lines():
        for role, caller in callers.items():
            data = line.data(caller.names)
            if words := data.pop("filled", None):
                data = callers[min(line.roles)].form(line, words) | data
            with database_clock_at(clock.now()) if "disposals/" in line.path else nullcontext():
                answer = caller.send(line, data)
            wrong += [f"{line} as {role}: {problem}" for problem in problems(line, role, answer)]
            posted_to |= form_targets(answer)
    have = listed()
    wrong += [f"A form posts to /{route}, which has no POST line." for route in posted_to if "POST" not in have[route]]
    assert not wrong, "\n".join(wrong)


def problems(line, role, answer):
    status, may = answer.response.status_code, role in line.roles
    did = status < 300 and not answer.is_refusal if line.reads else bool(answer.written)
    if status >= 500 or (may and (not did or status >= 400)):
        yield f"should be able to, and got {status} {said(answer)}"
    elif did and not may:
        yield f"should not be able to, and got {status} {sorted(answer.written)}"
    elif line.is_api and not may and not line.reads and line.method != "DELETE" and status < 400:
        yield f"changed nothing, but was told {status}"
    yield from (f"saw {secret}" for secret, roles in KEPT_FROM.items() if role in roles and secret in answer.text)


def said(answer):
    if answer.text.startswith("{"):
        return answer.text[:200]
    errors = re.findall(r'<(?:ul|p|div)[^>]*class="[^"]*(?:error|bad)[^>]*>(.*?)</', answer.text, re.DOTALL)
    flashed = getattr(answer.response.wsgi_request, "_messages", ())
    return html.unescape(strip_tags(" ".join([*errors, *map(str, flashed)])))[:200]


def form_targets(answer):
    """A page takes any method, so its forms are what tell which routes are written to."""
    here = answer.response.request["PATH_INFO"]
    forms = (each for each in re.findall(r"<form[^>]*>", answer.text) if 'method="post"' in each)
    actions = {found[1] if (found := re.search(r' action="([^"]*)"', each)) else "" for each in forms}
    return {route_of(urljoin(here, each)) for each in actions}
