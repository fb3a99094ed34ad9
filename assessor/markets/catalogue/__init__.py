"""The markets that Spotdesk ships with: one TOML file per report, beside this module."""

from dataclasses import dataclass, field
from datetime import date, time
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

from assessor.engine.errors import MethodologyError
from assessor.engine.methodology import Methodology
from assessor.engine.methodology_files import read_toml, validate
from assessor.markets.catalogue.families import Keys, members, merged

__all__ = ["CatalogueMarket", "CatalogueReport", "CatalogueSeries", "market", "read_report", "reports", "series"]

_SERIES_FILE = "series.toml"


@dataclass(frozen=True)
class CatalogueMarket:
    code: str
    name: str
    report: str
    section: str
    _layers: tuple[Keys, ...] = field(repr=False, compare=False)

    @cached_property
    def versions(self) -> tuple[tuple[date | None, Methodology], ...]:
        """Oldest first. Validated on first use, so that a dry run pays for one market and not for all."""
        keys = merged(*self._layers)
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


@cache
def reports() -> tuple[CatalogueReport, ...]:
    names = sorted(file.name for file in files(__name__).iterdir() if file.name.endswith(".toml"))
    return tuple(read_report(_text(name)) for name in names if name != _SERIES_FILE)


def market(code: str) -> CatalogueMarket:
    """Raises KeyError for a code that the catalogue does not have."""
    return _markets()[code]


@cache
def series() -> tuple[CatalogueSeries, ...]:
    entries = read_toml(_text(_SERIES_FILE))["series"]
    return tuple(CatalogueSeries(**merged(*layers)) for entry in entries for layers in members(entry, {}))


def read_report(text: str) -> CatalogueReport:
    keys = read_toml(text)
    if unknown := keys.keys() - {"report", "defaults", "templates", "markets"}:
        raise MethodologyError(f"{key}: is not a known key" for key in sorted(unknown))
    report = keys["report"]
    defaults = {"zone": report["zone"], "calendar": report["calendar"]} | keys.get("defaults", {})
    markets = [
        _market(report["code"], (defaults, *layers))
        for entry in keys["markets"]
        for layers in members(entry, keys.get("templates", {}))
    ]
    return CatalogueReport(**report, markets=tuple(markets))


def _market(report: str, layers: tuple[Keys, ...]) -> CatalogueMarket:
    def latest(key: str) -> Any:
        return next((layer[key] for layer in reversed(layers) if key in layer), "")

    rules = tuple({key: value for key, value in layer.items() if key != "section"} for layer in layers)
    return CatalogueMarket(latest("code"), latest("name"), report, latest("section"), rules)


@cache
def _markets() -> dict[str, CatalogueMarket]:
    return {each.code: each for report in reports() for each in report.markets}


def _text(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")
