"""Which markets read which, on the same date."""

from collections.abc import Collection, Iterable, Mapping
from graphlib import TopologicalSorter

from assessor.engine.errors import MethodologyError
from assessor.engine.formulas.currencies import pair_of
from assessor.engine.methodology import Methodology
from assessor.engine.schema.fields import market_of
from assessor.engine.schema.formulas import Need
from assessor.engine.schema.methods import Postings, Weighted

_Graph = Mapping[str, Collection[str]]


def check_graph(methodology: Methodology, known_symbols: Iterable[str], others: Iterable[Methodology]) -> None:
    """Refuse a methodology that names an unknown symbol, would wait for its own price, or would freeze prices of
    another unit.

    The other markets' symbols count as known, as do exchange rates, which can be crossed.
    """
    markets = {other.code: other for other in others} | {methodology.code: methodology}
    known = {*known_symbols, *(symbol for market in markets.values() for symbol in market.symbols)}
    named = sorted({use.symbol for use in methodology.uses()})
    frozen = {code for code, market in markets.items() if market.is_freeze}  # their symbols come from the data
    known |= {symbol for symbol in named if market_of(symbol) in frozen}
    problems = [f"{symbol}: there is no such symbol" for symbol in named if not (symbol in known or pair_of(symbol))]
    if isinstance(method := methodology.method, Weighted) and method.log:
        for code in methodology.log_markets:
            problems += _log_problems(methodology, method, code, markets.get(code))
    problems += [
        f"periods: {reader.code} reads {symbol}, which this version would take away"
        for reader in markets.values()
        for symbol in sorted(reader.reads())
        if market_of(symbol) == methodology.code and symbol not in methodology.symbols and not methodology.is_freeze
    ]
    problems += _unit_problems(methodology.code, markets)
    waits = {code: _upstream(market, Need.ALWAYS, Need.AT_TIMES) for code, market in markets.items()}
    problems += _cycle_through(methodology.code, waits)
    if problems:
        raise MethodologyError(problems)


def in_order(methodologies: Iterable[Methodology]) -> tuple[Methodology, ...]:
    """Each market after those it reads. Siblings that read each other are put in a fixed order."""
    markets = {market.code: market for market in sorted(methodologies, key=lambda market: market.code)}
    graph: dict[str, list[str]] = {}
    for code, market in markets.items():
        graph[code] = [other for other in _upstream(market, Need.ALWAYS, Need.AT_TIMES) if other in markets]
        if problems := _cycle_through(code, graph):
            raise MethodologyError(problems)
    for code, market in markets.items():
        for other in _upstream(market, Need.IF_THERE):
            if other in markets and other != code and not _path(other, code, graph):
                graph[code].append(other)
    return tuple(markets[code] for code in TopologicalSorter(graph).static_order())


def _upstream(methodology: Methodology, *needs: Need) -> list[str]:
    return sorted({market_of(use.symbol) for use in methodology.uses() if use.need in needs})


def _log_problems(methodology: Methodology, method: Weighted, code: str, log: Methodology | None) -> list[str]:
    if log is None or not log.takes_inputs:
        return [f"method.log: {code} is not a market with a deal log"]
    shared = ("zone", "unit", "volume_unit", "over")
    problems = [
        f"{key}: must be that of {log.code}" for key in shared if getattr(log, key) != getattr(methodology, key)
    ]
    if method.log_periods != log.periods:
        problems.append(f"method.log_periods: must be the periods of {log.code}")
    return problems


def _unit_problems(code: str, markets: Mapping[str, Methodology]) -> list[str]:
    """A statistic of postings takes the prices that it reads as they stand."""
    return [
        f"unit: {reader.code} is in {reader.unit}, and cannot read {read.code}, which is in {read.unit}"
        for reader in markets.values()
        if isinstance(reader.method, Postings)
        for other in sorted({market_of(symbol) for symbol in reader.method.statistic.reads()})
        if (read := markets.get(other)) and code in (reader.code, other)
        if read.unit.replace("USD/", "$/") != reader.unit.replace("USD/", "$/")
    ]


def _cycle_through(code: str, graph: _Graph) -> list[str]:
    path = _path(code, code, graph)
    return [f"{code}: its price would wait for itself, through {' -> '.join(path)}"] if path else []


def _path(start: str, goal: str, graph: _Graph) -> list[str]:
    """A shortest way of one step or more, or nothing."""
    paths, seen = [[start]], set()
    for path in paths:
        for step in graph.get(path[-1], ()):
            if step == goal:
                return [*path, step]
            if step not in seen:
                seen.add(step)
                paths.append([*path, step])
    return []
