"""The reader over the whole catalogue, and a judge of labelled lines."""

import tomllib
from datetime import date, time
from decimal import Decimal
from functools import cache

from assessor.engine.almanac import Almanac
from assessor.markets import catalogue
from deals.messages.reader import Vocabulary, read

DAY = date(2026, 3, 10)  # a Tuesday, with April the front month of RBOB


@cache
def vocabulary(day=DAY):
    return Vocabulary([each.on(day) for report in catalogue.reports() for each in report.markets], day, Almanac())


def verdicts(path):
    """Each line's text with `right`, `asked`, `missed` or `wrong`."""
    file = tomllib.loads(path.read_text(encoding="utf-8"))
    words = vocabulary(date.fromisoformat(file["date"]))
    for line in file["line"]:
        yield line["text"], _verdict(line["expect"], read(line["text"], words, market=line.get("in", "")))


def _verdict(wanted, found):
    """A field labelled `?` is one that the text does not settle."""
    if len(found) < len(wanted) and not any(each.questions for each in found):
        return "missed"
    if any(not each.questions for each in found[len(wanted) :]):
        return "wrong"
    verdict = "right" if len(found) == len(wanted) else "asked"
    for fields, each in zip(wanted, found, strict=False):
        for name, value in fields.items():
            if getattr(each, name) is None and each.questions:
                verdict = verdict if value == "?" else "asked"
            elif value == "?" or not _same(value, getattr(each, name)):
                return "wrong"
    return verdict


def _same(wanted, found):
    if isinstance(found, tuple):
        return sorted(wanted) == sorted(found)
    if isinstance(found, Decimal):
        return Decimal(wanted) == found
    if isinstance(found, time):
        return time.fromisoformat(wanted) == found
    return wanted.casefold() == str(found).casefold()
