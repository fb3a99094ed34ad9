"""The markets that Spotdesk ships with: one TOML file per report, beside this module."""

import re
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from functools import cache, cached_property
from importlib.resources import files

from assessor.engine.errors import MethodologyError
from assessor.engine.methodology import Methodology
from assessor.engine.methodology_files import read_toml, validate
from assessor.markets.catalogue.families import Keys, Member, members, merged

__all__ = ["CatalogueMarket", "CatalogueReport", "CatalogueSeries", "market", "read_report", "reports", "series"]

_SERIES_FILE = "series.toml"
_CODE_LINE = re.compile(r'^code = "(.*)"$', re.MULTILINE)


@dataclass(frozen=True)
class CatalogueMarket:
    code: str
    name: str
    report: str
    section: str
    _member: Member = field(repr=False, compare=False)

    @cached_property
    def versions(self) -> tuple[tuple[date | None, Methodology], ...]:
        """Oldest first. Validated on first use, so that a dry run pays for one market and not for all."""
        keys = self._member.keys()
        keys.pop("section", None)
        changes: list[Keys] = [{}, *sorted(keys.pop("changes", []), key=lambda change: change["effective"])]
        versions = []
        try:
            for change in changes:
                keys = merged(keys, change)
                versions.append((keys.pop("effective", None), validate(keys)))
        except MethodologyError as error:
            raise MethodologyError(f"{self.code}: {problem}" for problem in error.problems) from None
        return tuple(versions)

    def on(self, day: date) -> Methodology:
        return next(version for effective, version in reversed(self.versions) if (effective or day) <= day)


@dataclass(frozen=True, slots=True)
class CatalogueReport:
    code: str
    name: str
    calendar: str
    zone: str
    deadline: time
    markets: tuple[CatalogueMarket, ...]


@dataclass(frozen=True, slots=True)
class CatalogueSeries:
    """An outside number that the markets read."""

    symbol: str
    name: str
    unit: str
    calendar: str
    plausible_low: Decimal | None = None
    plausible_high: Decimal | None = None
    can_be_negative: bool = False  # if so, the range is for the size of a value


@cache
def reports() -> tuple[CatalogueReport, ...]:
    return tuple(map(_report, _report_files()))


def market(code: str) -> CatalogueMarket:
    """Raises KeyError for a code that the catalogue does not have."""
    for name in _report_files():
        if _may_hold(name).fullmatch(code) and code in _markets(name):
            return _markets(name)[code]
    raise KeyError(code)


@cache
def series() -> tuple[CatalogueSeries, ...]:
    keys = read_toml(_text(_SERIES_FILE))
    return tuple(_series(member.keys()) for entry in keys["series"] for member in members(entry, keys, {}))


def _series(keys: Keys) -> CatalogueSeries:
    bounds: Keys = {name: Decimal(keys[name]) for name in ("plausible_low", "plausible_high") if name in keys}
    return CatalogueSeries(**keys | bounds)


def read_report(text: str) -> CatalogueReport:
    keys = read_toml(text)
    if unknown := keys.keys() - {"report", "defaults", "templates", "lists", "markets"}:
        raise MethodologyError(f"{key}: is not a known key" for key in sorted(unknown))
    report = keys["report"]
    defaults = {"zone": report["zone"], "calendar": report["calendar"]} | keys.get("defaults", {})
    markets = [
        CatalogueMarket(member.key("code"), member.key("name"), report["code"], member.key("section"), member)
        for entry in keys["markets"]
        for member in members(entry, keys, defaults)
    ]
    return CatalogueReport(**report, markets=tuple(markets))


@cache
def _report_files() -> list[str]:
    return sorted({file.name for file in files(__name__).iterdir() if file.name.endswith(".toml")} - {_SERIES_FILE})


@cache
def _report(name: str) -> CatalogueReport:
    return read_report(_text(name))


@cache
def _markets(name: str) -> dict[str, CatalogueMarket]:
    return {each.code: each for each in _report(name).markets}


@cache
def _may_hold(name: str) -> re.Pattern[str]:
    """Matches every code of a report's file, and some others. Looking is far quicker than parsing the file."""
    return re.compile("|".join(re.sub(r"\{[^}]*\}", ".*", code) for code in _CODE_LINE.findall(_text(name))))


def _text(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")
