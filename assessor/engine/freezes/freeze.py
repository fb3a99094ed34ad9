"""One freeze in progress: what a statistic may ask, and where it leaves its results and exceptions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import Protocol, runtime_checkable

from assessor.engine import hours
from assessor.engine.almanac import Almanac
from assessor.engine.facts import Facts
from assessor.engine.lookups import Lookups, NoPrice
from assessor.engine.postings import NOT_COUNTED, Account, Concern, Finding, History, Posting, Sort, Tag
from assessor.engine.prices import Book, KnownPrice
from assessor.engine.results import Basis, Result
from assessor.engine.wording import clock, day_name

_RECENT = timedelta(days=7)
_NOT_COUNTED = {Tag.OUT_OF_PRODUCT: Concern.OUT_OF_PRODUCT, Tag.OUT_OF_AVERAGE: Concern.OUT_OF_AVERAGE}


@runtime_checkable
class Index(Protocol):
    """A book that can say which symbols another freeze has, and fetch many at once."""

    def symbols_on(self, market: str, day: date) -> Iterable[str]: ...

    def expect(self, symbols: Iterable[str]) -> None: ...


class Freeze:
    def __init__(self, facts: Facts, book: Book, almanac: Almanac) -> None:
        self.methodology, self.day, self.almanac = facts.methodology, facts.date, almanac
        self.at = hours.window(self.methodology, self.day, almanac, closed_at=facts.closed_at).closes
        self.when = f"{clock(self.at.astimezone(self.methodology.tz).time())} {self.methodology.zone}"
        self.lookups, self._index = Lookups(book, {}), book if isinstance(book, Index) else None
        self.results: dict[str, Result] = {}
        # Thousands of results round the same few numbers.
        self.as_posted = cache(self.methodology.rounding.of("low").apply)
        self.rounded = cache(self.methodology.rounding.of("mean").apply)
        self._findings: list[Finding] = []
        self._used: set[tuple[int, datetime]] = set()
        self._excluded: set[tuple[int, datetime]] = set()
        self._histories: dict[str, list[History]] = defaultdict(list)
        self._read = 0
        for history in facts.posted.histories:
            if in_effect := [each for each in history if each.effective <= self.at]:
                self._histories[history[0].listing.sort].append(in_effect)
                self._read += len(in_effect)

    def histories(self, sort: Sort) -> Iterator[History]:
        """Without the void postings. Ask once for each sort."""
        for history in self._histories[sort]:
            kept = [each for each in history if Tag.VOID not in each.tags]
            if len(kept) < len(history):
                for void in (each for each in history if Tag.VOID in each.tags and self.at - each.effective <= _RECENT):
                    self.exclude(void, Concern.VOID, "It was cancelled.")
            if kept:
                yield kept

    def standing(self, sort: Sort) -> Iterator[History]:
        """Those of the listings that have not ended. An ending is an exception for as long as it is recent."""
        for history in self.histories(sort):
            if Tag.WITHDRAWN not in history[0].tags:
                yield history
            elif len(history) > 1:
                self.exclude(history[0], Concern.WITHDRAWN, f"The listing ended on {self.date_of(history[0])}.")

    def register(self, sort: Sort) -> list[Posting]:
        return [history[0] for history in self.standing(sort) if self.counts(history[0])]

    def counts(self, posting: Posting) -> bool:
        """One that is tagged is shown among the exceptions instead."""
        if tags := posting.tags and posting.tags & NOT_COUNTED:
            self.exclude(posting, _NOT_COUNTED[Tag(max(tags))], "It is shown, and not counted.")
        return not tags

    def use(self, postings: Iterable[Posting]) -> None:
        self._used.update((each.listing.id, each.effective) for each in postings)

    def flag(self, posting: Posting, concern: Concern, detail: str) -> None:
        self._findings.append(Finding(concern, detail, "", posting.listing.id, posting.effective))

    def exclude(self, posting: Posting, concern: Concern, detail: str) -> None:
        if (key := (posting.listing.id, posting.effective)) not in self._excluded:
            self._excluded.add(key)
            self._findings.append(Finding(concern, detail, "", *key, excluded=True))

    def remark(self, period: str, concern: Concern, detail: str) -> None:
        self._findings.append(Finding(concern, detail, period))

    def periods_of(self, market: str, day: date) -> list[str]:
        """Listing is not reading: only the prices that are then looked up are signed for."""
        symbols = self._index.symbols_on(market, day) if self._index else ()
        return sorted(symbol.partition(".")[2] for symbol in symbols)

    def expect(self, symbols: Iterable[str]) -> None:
        if self._index:
            self._index.expect(symbols)

    def publish(
        self,
        period: str,
        mean: Decimal,
        statement: str,
        *,
        ends: tuple[Decimal, Decimal] | None = None,
        measures: Mapping[str, Decimal] | None = None,
        read: Sequence[KnownPrice] = (),
        covers: tuple[date, date] | tuple[None, None] = (None, None),
    ) -> None:
        low, high = ends or (mean, mean)
        self.results[period] = Result(
            symbol=self.methodology.symbol(period),
            period=period,
            date=self.day,
            unit=self.methodology.unit,
            delivery_start=covers[0],
            delivery_end=covers[1],
            low=low,
            high=high,
            mean=mean,
            measures=measures or {},
            basis=Basis.POSTINGS,
            substitute=any(price.substitute for price in read),
            statement=statement,
        )

    def go_without(self, period: str, why: NoPrice | str, statement: str = "Not assessed.") -> None:
        cause = NoPrice(why) if isinstance(why, str) else why
        self.remark(period, Concern.NO_PRICE, cause.problem)
        self.results[period] = Result(
            symbol=self.methodology.symbol(period),
            period=period,
            date=self.day,
            unit=self.methodology.unit,
            basis=Basis.NONE,
            problem=cause.problem,
            missing=cause.missing,
            statement=statement,
        )

    def local_day(self, posting: Posting) -> date:
        return posting.effective.astimezone(self.methodology.tz).date()

    def date_of(self, posting: Posting) -> str:
        return day_name(self.local_day(posting))

    def account(self) -> Account:
        used, excluded, order = len(self._used - self._excluded), len(self._excluded), list(Concern)
        findings = sorted(
            dict.fromkeys(self._findings), key=lambda each: (order.index(Concern(each.concern)), each.period)
        )
        return Account(used, self._read - used - excluded, excluded, tuple(findings))


def period_of(*codes: str) -> str:
    return "-".join(filter(None, codes))
