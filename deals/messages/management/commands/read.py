from argparse import ArgumentTypeError
from datetime import UTC, date
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from assessor.engine.almanac import Almanac
from assessor.markets import catalogue
from assessor.tables.dates import read_date
from assessor.tables.files import File
from assessor.tables.questions import Undecided, Unreadable
from deals.messages.formats import limits, read_messages
from deals.messages.formats.parsed import Parsed
from deals.messages.management.output import FORMATS
from deals.messages.reader import Vocabulary, read

NO_INPUTS, UNREADABLE = 1, 2


class Command(BaseCommand):
    help = (
        "List the inputs in a chat or e-mail, storing nothing. Exits 0 with some, 1 with none, 2 on an unreadable file."
    )
    requires_system_checks = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--no-color",
        "--force-color",
    }

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="text, an e-mail, a mailbox or a chat's export")
        parser.add_argument("--market", default="", metavar="CODE", help="meant unless the text names another")
        parser.add_argument("--date", type=_day, metavar="D", help="the trading day; without one, each message's own")
        parser.add_argument("--format", choices=list(FORMATS), default="table")

    def handle(self, *args: str, **options: Any) -> None:
        day, market = options["date"] or timezone.localdate(), options["market"].upper()
        vocabularies = {day: _vocabulary(day)}
        _require_known(market, vocabularies[day])
        rows = []
        for message in _messages(options["file"], day):
            on = options["date"] or (message.sent.date() if message.sent else day)
            if on not in vocabularies:
                vocabularies[on] = _vocabulary(on)
            found = read(message.own_words, vocabularies[on], market=market, subject=message.subject)
            rows += [(message.text, each) for each in found]
        self.stdout.write(FORMATS[options["format"]](rows), ending="")
        if not rows:
            raise SystemExit(NO_INPUTS)


def _vocabulary(day: date) -> Vocabulary:
    return Vocabulary((each.on(day) for report in catalogue.reports() for each in report.markets), day, Almanac())


def _require_known(market: str, vocabulary: Vocabulary) -> None:
    if market and market not in vocabulary.markets:
        near = get_close_matches(market, vocabulary.markets)
        advice = f"Did you mean {' or '.join(near)}?" if near else "`spotdesk markets` lists them."
        raise CommandError(f"The catalogue has no market {market!r} that takes deals. {advice}", returncode=UNREADABLE)


def _messages(path: Path, day: date) -> list[Parsed]:
    try:
        with path.open("rb") as stream:
            file = File(path.name, stream.read(limits.MAX_BYTES + 1))
        return read_messages(file, zone=UTC, day=day)
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}.", returncode=UNREADABLE) from None
    except (Unreadable, Undecided) as error:
        raise CommandError(f"{path}: {error}", returncode=UNREADABLE) from None


def _day(text: str) -> date:
    try:
        return read_date(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
