from argparse import ArgumentTypeError
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from assessor.engine.errors import EngineError
from assessor.engine.methodology import Methodology
from assessor.engine.results import Basis
from assessor.engine.wording import between, counted
from assessor.markets import catalogue
from assessor.tables.dates import read_date
from publishing.assessments import dry_run_files as files
from publishing.assessments.dry_run import DryRun, Line, Rules
from publishing.assessments.dry_run_files import Refused
from publishing.assessments.dry_run_output import FORMATS
from publishing.assessments.dry_run_unused import unused_inputs, unused_prices

NO_PRICE, UNREADABLE = 1, 2


class Command(BaseCommand):
    help = "Assess a market from files, storing nothing. Exits 0 with a price, 1 with none, 2 on unreadable input."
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
        parser.add_argument("sheet", nargs="?", type=Path, metavar="SHEET", help="deals and quotes")
        rules = parser.add_mutually_exclusive_group(required=True)
        rules.add_argument("--market", metavar="CODE", help="a market of the catalogue")
        rules.add_argument("--methodology", type=Path, metavar="FILE", help="a market's rules as TOML")
        parser.add_argument("--date", type=_day, metavar="D", help="without one, the dates in the sheet")
        parser.add_argument("--from", dest="first", type=_day, metavar="D", help="the first day of a span")
        parser.add_argument("--to", dest="last", type=_day, metavar="D", help="its last day")
        parser.add_argument(
            "--prices",
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help="settlements, earlier days and the inputs of formulas; may be given more than once",
        )
        parser.add_argument("--mapping", type=Path, metavar="FILE", help="for the sheet or, without one, the prices")
        parser.add_argument("--prices-mapping", type=Path, metavar="FILE", help="for the prices")
        parser.add_argument("--format", choices=list(FORMATS), default="table")

    def handle(self, *args: str, **options: Any) -> None:
        try:
            lines = self._lines(options)
        except (Refused, EngineError) as refusal:
            self.stderr.write(str(refusal))
            raise SystemExit(UNREADABLE) from None
        self.stdout.write(FORMATS[options["format"]](lines), ending="")
        if all(line.result.basis is Basis.NONE for line in lines):
            raise SystemExit(NO_PRICE)

    def _lines(self, options: dict[str, Any]) -> list[Line]:
        days = _days(options["date"], options["first"], options["last"])
        rules = Rules(files.methodology_at(options["methodology"]) if options["methodology"] else None)
        market = rules.own or _from_catalogue(options["market"], rules)
        sheet, mapping = options["sheet"], files.mapping_at(options["mapping"])
        prices_mapping = files.mapping_at(options["prices_mapping"]) or (None if sheet else mapping)
        rows = files.inputs_at(sheet, mapping, rules, market.log_market, self._tell) if sheet else []
        prices = files.prices_at(options["prices"], prices_mapping, self._tell, rules.own)

        run = DryRun(market.code, rules, rows, prices)
        if not days:
            dated = run.days_with_inputs() or ([] if sheet else sorted({price.date for price in prices}))
            days = run.with_closing_days(dated)
            if days and days[-1] > dated[-1]:
                self._tell(f"The rows end on {dated[-1]}, so the average of {days[-1]} lacks its last days.")
        if not days:
            raise Refused(f"{f'{sheet}: It has no inputs. ' if sheet else ''}Give --date, or --from and --to.")
        lines = run.lines(days)
        for (symbol, day), basis in sorted(run.notional.items()):
            self._tell(f"{symbol} on {day} was not supplied, and its assessment is notional ({basis}).")
        for remark in (*_outside_calendar(run), *unused_prices(run, prices)):
            self._tell(remark)
        for remark in unused_inputs(run, rows):
            self._tell(f"{sheet}: {remark}")
        return lines

    def _tell(self, remark: str) -> None:
        self.stderr.write(remark, style_func=str)


def _outside_calendar(run: DryRun) -> Iterator[str]:
    by_market = defaultdict(list)
    for code, day in sorted(run.outside_calendar):
        by_market[code].append(day)
    for code, days in by_market.items():
        when = f"{counted(len(days), 'day')}, {between(str(days[0]), str(days[-1]))}"
        yield f"{code} is not assessed on {when}. {run.outside_calendar[code, days[-1]]}"


def _day(text: str) -> date:
    try:
        return read_date(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def _days(day: date | None, first: date | None, last: date | None) -> list[date]:
    if not first and not last:
        return [day] if day else []
    if day or not first or not last:
        raise Refused("Give either --date, or both --from and --to.")
    if last < first:
        raise Refused(f"--to {last} is before --from {first}.")
    return [first + timedelta(days=count) for count in range((last - first).days + 1)]


def _from_catalogue(code: str, rules: Rules) -> Methodology:
    if methodology := rules.latest(code.upper()):
        return methodology
    near = get_close_matches(code.upper(), [market.code for report in catalogue.reports() for market in report.markets])
    advice = f"Did you mean {' or '.join(near)}?" if near else "`spotdesk markets` lists them."
    raise Refused(f"The catalogue has no market {code!r}. {advice}")
