"""The prices that a corrected version reads: those it read before, except where the correction replaces them."""

from collections.abc import Collection, Mapping
from datetime import date
from functools import cached_property

from assessor.engine.facts import CLOSE
from deals.references.models import ReferencePrice
from publishing.assessments.book import DeskBook, Origin, Shelf
from publishing.assessments.evidence import Working
from publishing.assessments.models import Assessment, Result
from publishing.releases.corrections.changes import Dated
from publishing.releases.models import Release

Pending = Mapping[tuple[str, date, str], Result]
"""The correction's own results so far, by symbol, date and edition."""


class CorrectionBook(DeskBook):
    def __init__(
        self, assessment: Assessment, released: Working, shelf: Shelf, named: Collection[Dated], pending: Pending
    ) -> None:
        super().__init__(assessment.day, shelf)
        self._assessment, self._named, self._pending = assessment, named, pending
        self._then = {(each.price.symbol, each.price.date): each for each in released.origins}

    def find_on(self, symbol: str, day: date) -> Origin | None:
        edition = self._day.edition if day == self._day.date else CLOSE
        if result := self._pending.get((symbol, day, edition)):
            return None if result.mean is None else Origin.of_result(result, read_on=self._day.date)
        then, named = self._then.get((symbol, day)), (symbol, day) in self._named
        if then and then.reference_id and not named:
            return then
        now = super().find_on(symbol, day)
        return now if now and (then or named or self._was_there(now)) else None

    def symbols_on(self, market: str, day: date) -> set[str]:
        pending = {symbol for symbol, on, _ in self._pending if on == day and symbol.startswith(f"{market}.")}
        return super().symbols_on(market, day) | pending

    def find_before(self, symbol: str, day: date) -> Origin | None:
        while earlier := self._date_before(symbol, day):
            if origin := self.find_on(symbol, earlier):
                return origin
            day = earlier
        return None

    def _date_before(self, symbol: str, day: date) -> date | None:
        released = self._shelf.released_before(symbol, day)
        known = (*self._then, *((each, on) for each, on, edition in self._pending if edition == CLOSE))
        dates = [on for each, on in known if each == symbol and on < day]
        dates += filter(None, [released.date if released else self._shelf.reference_date_before(symbol, day)])
        return max(dates, default=None)

    def _may_read(self, result: Result) -> bool:
        return result.version.current_of.is_released

    def _was_there(self, origin: Origin) -> bool:
        """A changed input may send the method after a price that it did not need before."""
        if origin.reference_id:
            return ReferencePrice.objects.filter(pk=origin.reference_id, at__lte=self._published.at).exists()
        upstream = "publications__approval__version__assessment__versions__results"
        return Release.objects.filter(pk__lte=self._published.pk, **{upstream: origin.result_id}).exists()

    @cached_property
    def _published(self) -> Release:
        return Release.objects.filter(publications__approval__version__assessment=self._assessment).earliest("pk")
