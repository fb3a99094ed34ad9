"""The API of a running desk, over HTTP on loopback."""

import http.client
import json
from contextlib import closing
from dataclasses import dataclass, field
from datetime import UTC, datetime
from urllib.parse import urlsplit

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.stack import PATIENCE_SECONDS

PARTIES = {"source": "Demo Broker", "buyer": "Alder Energy", "seller": "Birch Trading"}


@dataclass
class Caller:
    url: str
    tokens: dict = field(default_factory=dict)
    headers: dict = field(default_factory=dict)

    def request(self, method, path, body=None, headers=None):
        """The response, with its body as `content` and `text`."""
        with closing(http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=PATIENCE_SECONDS)) as connection:
            connection.request(method, path, body, self.headers | (headers or {}))
            response = connection.getresponse()
            response.content = response.read()
            response.text = response.content.decode(errors="replace")
            return response

    def health(self, query=""):
        response = self.request("GET", f"/healthz{query}")
        return response.status, json.loads(response.text)

    def call(self, route, body=None, *, by="editor"):
        """A GET, or with a body a POST. Returns the status and the answer."""
        headers = {"Authorization": f"Token {self.tokens[by]}", "Content-Type": "application/json"}
        if body and "file" in body:
            headers["Content-Type"], content = MULTIPART_CONTENT, encode_multipart(BOUNDARY, body)
        else:
            content = None if body is None else json.dumps(body)
        response = self.request("GET" if body is None else "POST", f"/api/v1/{route}", content, headers)
        return response.status, json.loads(response.text) if response.status < 500 else None

    def ok(self, route, body=None, *, by="editor"):
        status, answer = self.call(route, body, by=by)
        assert status < 300, (route, status, answer)
        return answer

    def log(self, market, price):
        deal = {"market": market, "price": price, "volume": "1000", "time": datetime.now(UTC).isoformat()}
        return self.ok("deals/", deal | PARTIES)

    def draft(self, deal):
        return self.ok("assessments/", {"market": deal["market"], "date": deal["date"]})

    def approve(self, draft):
        self.ok(f"assessments/{draft['id']}/submit/", {})
        self.ok(f"assessments/{draft['id']}/approve/", {"digest": draft["digest"]}, by="supervisor")

    def release(self, draft):
        return self.call("releases/", {"assessments": [draft["id"]]}, by="supervisor")[0]

    def ranges(self, symbol):
        prices = self.ok(f"prices/?symbol={symbol}")["results"]
        return [(price["low"], price["high"], price["revision"]) for price in prices]

    def publish(self, market, *prices):
        """From deals to a release. Returns the market's ranges."""
        deals = [self.log(market, price) for price in prices]
        draft = self.draft(deals[0])
        self.approve(draft)
        assert self.release(draft) == 201
        return self.ranges(market)
