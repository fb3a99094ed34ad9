"""Sends a line of the table as one role, sees what came of it, and undoes it."""

import re
from contextlib import contextmanager
from dataclasses import dataclass
from http.cookies import SimpleCookie

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.http import HttpResponse
from rest_framework.test import APIClient

from tests.desk import form_fields

_WRITE = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM) "?(\w+)')
_NOT_RECORDS = {"django_session", "people_allowance", "people_failures"}
_REFUSALS = (401, 403, 404, 409)


@dataclass
class Answer:
    response: HttpResponse
    text: str
    written: set

    @property
    def is_refusal(self):
        sent_to_sign_in = any(
            to.startswith("/sign-in/?next=") for to, _ in getattr(self.response, "redirect_chain", ())
        )
        is_empty = (
            self.text.startswith("{") and (body := self.response.json()).get("results") == [] and "digest" not in body
        )
        return self.response.status_code in _REFUSALS or sent_to_sign_in or is_empty


class Caller:
    """Uses a session for pages and a token for the API."""

    def __init__(self, person, token, names):
        self.names, self._client = names, APIClient(raise_request_exception=False)
        self._token = {"Authorization": f"Token {token}"} if person else {}
        if person:
            self._client.force_login(person)
        self._cookies = {settings.SESSION_COOKIE_NAME: self._client.session.session_key} if person else {}

    def form(self, line, words):
        with self._undone():
            return form_fields(self._client.get(line.address(self.names)), words)

    def send(self, line, data):
        if "file" in data:
            data = data | {"file": SimpleUploadedFile("file.csv", data["file"].encode())}
        options = {"format": "json" if line.is_api and "file" not in data else "multipart"} if data else {}
        call = getattr(self._client, line.method.lower())
        with self._undone() as written:
            headers = self._token if line.is_api else {}
            response = call(line.address(self.names), data or None, headers=headers, follow=line.reads, **options)
            return Answer(response, response.getvalue().decode(errors="replace"), set(written))

    @contextmanager
    def _undone(self):
        self._client.cookies = SimpleCookie(self._cookies)
        with transaction.atomic(), tables_written() as written:
            yield written
            transaction.set_rollback(True)


@contextmanager
def tables_written():
    """Gives a list of the tables changed, less those whose change a refusal rolled back."""
    written, savepoints = [], {}

    def watch(execute, sql, params, many, context):
        result = execute(sql, params, many, context)
        if sql.startswith("SAVEPOINT"):
            savepoints[sql.split()[-1]] = len(written)
        elif sql.startswith("ROLLBACK TO"):
            del written[savepoints[sql.split()[-1]] :]
        elif (table := _WRITE.match(sql)) and context["cursor"].rowcount and table[1] not in _NOT_RECORDS:
            written.append(table[1])
        return result

    with connection.execute_wrapper(watch):
        yield written
