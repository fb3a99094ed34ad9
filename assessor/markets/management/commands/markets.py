"""`spotdesk markets`: the catalogue, with no database."""

import json
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from assessor.markets import catalogue

_MOST_PERIODS_SHOWN = 6


class Command(BaseCommand):
    help = "List the markets of the catalogue."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--format", choices=["table", "json"], default="table")

    def handle(self, *args: Any, **options: Any) -> None:
        rows = [_row(market) for report in catalogue.reports() for market in report.markets]
        self.stdout.write(json.dumps(rows, indent=2) if options["format"] == "json" else _table(rows))


def _row(market: catalogue.CatalogueMarket) -> dict[str, Any]:
    _, methodology = market.versions[-1]
    return {
        "code": market.code,
        "name": market.name,
        "report": market.report,
        "method": methodology.method_name,
        "unit": methodology.unit,
        "periods": [code for code in methodology.period_codes if code],
    }


def _table(rows: list[dict[str, Any]]) -> str:
    lines = [[heading.capitalize() for heading in rows[0]]]
    lines += [list((row | {"periods": _shortened(row["periods"])}).values()) for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _shortened(periods: list[str]) -> str:
    if len(periods) > _MOST_PERIODS_SHOWN:
        return f"{' '.join(periods[:3])} ... {periods[-1]} ({len(periods)})"
    return " ".join(periods)
