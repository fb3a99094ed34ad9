"""Reading the book, and keeping what was read."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from assessor.engine.prices import Book, KnownPrice
from assessor.engine.wording import day_name, listed

_MOST_NAMED = 6


class NoPrice(Exception):
    """Why a period cannot be priced. It becomes a result with the basis `none`, and never leaves the engine."""

    def __init__(self, problem: str, missing: Iterable[tuple[str, date]] = ()) -> None:
        super().__init__(problem)
        self.problem = problem
        self.missing = tuple(dict.fromkeys(missing))
        self._other_problems: tuple[str, ...] = () if self.missing else (problem,)

    @classmethod
    def together(cls, causes: Sequence["NoPrice"]) -> "NoPrice":
        missing = [wanted for cause in causes for wanted in cause.missing]
        others = tuple(dict.fromkeys(problem for cause in causes for problem in cause._other_problems))
        whole = cls(" ".join((*others, *([cls.for_want_of(missing).problem] if missing else []))), missing)
        whole._other_problems = others
        return whole

    @classmethod
    def for_want_of(cls, missing: Iterable[tuple[str, date]]) -> "NoPrice":
        wanted = list(dict.fromkeys(missing))
        names = [f"{symbol} on {day_name(day)}" for symbol, day in wanted]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
        return cls(f"There is no price for {listed(names, 'or')}.", wanted)


class Lookups:
    def __init__(self, book: Book, frozen: Mapping[str, str]) -> None:
        self._book = book
        self._frozen = frozen
        self._read: dict[tuple[str, date], KnownPrice] = {}
        self.substitutes: set[str] = set()  # the symbols read for the period in hand that rest on a substitute

    @property
    def read(self) -> tuple[KnownPrice, ...]:
        return tuple(self._read[key] for key in sorted(self._read))

    def read_of_period(self, code: str, day: date) -> list[KnownPrice]:
        """What has been read so far of the day's prices with this period code, in any market."""
        return [price for (symbol, on), price in self._read.items() if on == day and symbol.partition(".")[2] == code]

    def symbol_read_for(self, symbol: str) -> str:
        return self._frozen.get(symbol, symbol)

    def on(self, symbol: str, day: date) -> KnownPrice | None:
        price = self.already_read(symbol, day) or self.glance(symbol, day)
        self.keep(price)
        return price

    def before(self, symbol: str, day: date) -> KnownPrice | None:
        price = self.glance_before(symbol, day)
        self.keep(price)
        return price

    def need(self, symbol: str, day: date) -> KnownPrice:
        if price := self.on(symbol, day):
            return price
        raise NoPrice.for_want_of([(self.symbol_read_for(symbol), day)])

    def need_all(self, wanted: Iterable[tuple[str, date]]) -> list[KnownPrice]:
        """Like `need`, but names everything that is missing at once."""
        found = [(symbol, day, self.on(symbol, day)) for symbol, day in wanted]
        if missing := [(self.symbol_read_for(symbol), day) for symbol, day, price in found if price is None]:
            raise NoPrice.for_want_of(missing)
        return [price for _, _, price in found if price]

    def glance(self, symbol: str, day: date) -> KnownPrice | None:
        """Look without signing for it. Unless it is then kept, it must weigh exactly as a missing price would."""
        return self._book.on(self.symbol_read_for(symbol), day)

    def glance_before(self, symbol: str, day: date) -> KnownPrice | None:
        return self._book.before(self.symbol_read_for(symbol), day)

    def passed_over(self, symbol: str, day: date) -> KnownPrice | None:
        """A price that is only to be named as not used. It is signed for, but nothing rests on it."""
        if price := self.glance(symbol, day):
            self._read[price.symbol, price.date] = price
        return price

    def already_read(self, symbol: str, day: date) -> KnownPrice | None:
        return self._read.get((self.symbol_read_for(symbol), day))

    def keep(self, *prices: KnownPrice | None) -> None:
        for price in filter(None, prices):
            self._read[price.symbol, price.date] = price
            if price.substitute:
                self.substitutes.add(price.symbol)
