"""When a message was sent, from what its program wrote."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from email.utils import parsedate_to_datetime

from assessor.tables.dates import YEARS, DateOrder, order_evidence, read_date, read_stamp
from assessor.tables.questions import Choice, Question, Topic, Undecided, quoted

_NAMED_ZONE = re.compile(r"\d:\d\d (?:[-+]\d{4}|UTC?|GMT|[ECMP][SD]T)(?: \(.*\))?$")
_ORDERS = Choice("day-first", "The day: 03/04 is 3 April"), Choice("month-first", "The month: 03/04 is 4 March")


@dataclass(frozen=True, slots=True)
class Defaults:
    """What a file may leave unsaid."""

    zone: tzinfo
    day: date
    order: DateOrder | None

    def for_dates(self, dates: Iterable[str]) -> "Defaults":
        """With the order that these dates are written in. Raises `Undecided`."""
        written = list(dict.fromkeys(dates))
        proofs, doubtful = order_evidence(written)
        if len(proofs) == 1:
            return replace(self, order=next(iter(proofs)))
        if self.order or not (doubtful or proofs):
            return self
        possible = [order for order in DateOrder if self._are_past(written, order)]
        if len(possible) == 1:
            return replace(self, order=possible[0])
        doubt = " and ".join(map(quoted, proofs.values())) if proofs else quoted(doubtful)
        text = f"The file has {doubt}. Does the day or the month come first?"
        raise Undecided(Question(Topic.DATE_ORDER, text, _ORDERS))

    def _are_past(self, dates: list[str], order: DateOrder) -> bool:
        """No message comes from the future, though it is tomorrow somewhere."""
        try:
            return all(read_date(each, order) - timedelta(days=1) <= self.day for each in dates)
        except ValueError:
            return False

    def moment(self, written: str) -> datetime:
        """A time that clocks showed twice is the earlier. Raises `ValueError`."""
        day, clock = read_stamp(written, self.order)
        if clock is None:
            raise ValueError(f"{quoted(written)} has no time of day.")
        return datetime.combine(day or self.day, clock, clock.tzinfo or self.zone)

    def of_mail(self, written: str) -> datetime | None:
        """A Date header, or the line that a mail program shows for it."""
        if not _NAMED_ZONE.search(written[-80:]):
            try:
                return self.for_dates(re.findall(r"\b\d\d?[-/.]\d\d?[-/.]\d{2,4}\b", written)).moment(written)
            except Undecided:
                raise
            except ValueError:
                if re.search(r"(?i)\d ?[ap]\.?m\b", written):  # the parser below would drop the half of the day
                    return None
        try:
            sent = parsedate_to_datetime(written)
        except (ValueError, OverflowError):
            return None
        if sent.year not in YEARS:
            return None
        return sent if sent.tzinfo else sent.replace(tzinfo=UTC if "-0000" in written else self.zone)


def of_epoch(seconds: float) -> datetime | None:
    return datetime.fromtimestamp(seconds, UTC) if 0 < seconds < 7e9 else None
