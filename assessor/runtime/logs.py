"""Log lines as JSON, without what could be secret: an exception's text, a request's address, anything like a token."""

import json
import logging
import re
import traceback
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

_HIDDEN = "[hidden]"
_SECRETS = re.compile(
    r"(?<=\?)\S+"  # a query string
    r"|(?<=://)\S+(?=@)"  # a login in a URL
    r"|(?=[\w:-]*\d)[\w:-]{32,}"  # a token
)
_QUOTES_VALUES = {"exc", "traceback", "args", "kwargs", "return_value"}  # in what Celery says of a task


def configuration() -> dict[str, Any]:
    """For Django, and through it Celery, and for gunicorn."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonLines}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "django.request": {"level": "ERROR"},
            "gunicorn.error": {"level": "INFO", "propagate": True},
            "gunicorn.access": {"level": "ERROR"},  # never: it would write whole addresses
        },
    }


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "message": _of_request(record) or _SECRETS.sub(_HIDDEN, _message(record)),
        }
        if record.exc_info and record.exc_info[1]:
            line["errors"] = list(_errors(record.exc_info[1]))
        return json.dumps(line)


def _of_request(record: logging.LogRecord) -> str:
    """The route stands in for the address, which may hold a token."""
    request: Any = getattr(record, "request", None)
    if not hasattr(request, "resolver_match"):
        return ""
    route = f"/{request.resolver_match.route}" if request.resolver_match else "an address"
    return f"{request.method} {route} answered {getattr(record, 'status_code', 'with an error')}"


def _message(record: logging.LogRecord) -> str:
    values: object
    if isinstance(record.args, Mapping):
        values = {name: _HIDDEN if name in _QUOTES_VALUES else _mute(each) for name, each in record.args.items()}
    else:
        values = tuple(map(_mute, record.args or ()))
    template = str(_mute(record.msg))
    try:
        return template % values if values else template
    except (TypeError, ValueError, KeyError):  # logging's own complaint would print the values
        return template


def _mute(value: object) -> object:
    if isinstance(value, list):  # such as the whole stack, which beat gives for each task while the broker is down
        return _HIDDEN
    return type(value).__name__ if isinstance(value, BaseException) else value


def _errors(error: BaseException | None) -> Iterator[dict[str, object]]:
    """The error and its causes, by kind and place."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        frames = traceback.walk_tb(error.__traceback__)
        described: dict[str, object] = {
            "type": f"{type(error).__module__}.{type(error).__qualname__}",
            "stack": [f"{frame.f_globals.get('__name__')}:{line} {frame.f_code.co_name}" for frame, line in frames],
        }
        yield described | {name: code for name in ("sqlstate", "errno") if (code := getattr(error, name, None))}
        error = error.__cause__ or error.__context__
