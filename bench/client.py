"""People who reach the running desk over HTTP, on loopback."""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPResponse
from secrets import token_hex
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client

from assessor.people.actions import issue_token
from bench.desk import COMPANIES, SOURCES, person

PATIENCE_SECONDS = 300


class Failed(Exception):
    pass


class Caller:
    """Holds a token for the API and a session for the pages."""

    def __init__(self, username: str, port: int) -> None:
        self._port, user, browser = port, person(username), Client()
        browser.force_login(user)
        self._session = {"Cookie": f"{settings.SESSION_COOKIE_NAME}={browser.session.session_key}"}
        self._token = {"Authorization": f"Token {issue_token('Benchmark', by=user)[1]}"}

    @contextmanager
    def open(self, path: str, body: object = None) -> Iterator[HTTPResponse]:
        """A GET, or with a body a POST. Any answer but a success raises."""
        headers = {"Content-Type": "application/json"} | (self._token if path.startswith("/api/") else self._session)
        with closing(HTTPConnection("127.0.0.1", self._port, timeout=PATIENCE_SECONDS)) as link:
            link.request("POST" if body else "GET", path, json.dumps(body) if body else None, headers)
            answer = link.getresponse()
            if answer.status // 100 != 2:
                raise Failed(f"{path} answered {answer.status}: {answer.read(300)!r}")
            yield answer

    def read(self, path: str, body: object = None) -> bytes:
        with self.open(path, body) as answer:
            return answer.read()

    def submit(self, path: str, fields: dict[str, str]) -> bytes:
        """Posts a page's form, and reads the page that it leads to."""
        secret = token_hex(16)
        headers = {
            "Content-Type": "application/x-www-form-urlencoded",
            "Cookie": f"{self._session['Cookie']}; {settings.CSRF_COOKIE_NAME}={secret}",
        }
        with closing(HTTPConnection("127.0.0.1", self._port, timeout=PATIENCE_SECONDS)) as link:
            link.request("POST", path, urlencode(fields | {"csrfmiddlewaretoken": secret}), headers)
            answer = link.getresponse()
            page = answer.read()
        if answer.status not in (200, 302):
            raise Failed(f"{path} answered {answer.status}: {page[:300]!r}")
        return self.read(answer.headers["Location"].partition("#")[0]) if answer.status == 302 else page

    def api(self, route: str, body: object = None) -> Any:
        return json.loads(self.read(f"/api/v1/{route}", body))

    def log_deal(self, market: str, reference: str) -> None:
        parties = {"buyer": COMPANIES[0], "seller": COMPANIES[1], "source": SOURCES[0]}
        self.api("deals/", {"market": market, "reference": reference, "price": "80.00", "volume": "5000", **parties})
