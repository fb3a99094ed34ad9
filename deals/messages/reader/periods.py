"""Which of a market's periods the words for a delivery mean."""

from collections.abc import Iterable
from dataclasses import fields, replace
from datetime import date
from typing import NamedTuple

from assessor.engine.months import month_end
from assessor.markets.words import tags_of, words
from deals.messages.reader.asking import Asking
from deals.messages.reader.found import Choice
from deals.messages.reader.tokens import Delivery
from deals.messages.reader.vocabulary import Timing, Vocabulary

ONLY, DATES = "only", "dates"  # answers: the period that has no code, and the dates as they were written
_WHOLE_MONTHS = ("month", "ratable")


class Placed(NamedTuple):
    period: str | None = None
    start: date | None = None
    end: date | None = None


def merged(deliveries: Iterable[Delivery]) -> Delivery | None:
    """`any` and `Mar` are one delivery. `Mar` and `Apr` are an unclear one."""
    whole: Delivery | None = None
    for delivery in deliveries:
        said = {each.name: value for each in fields(delivery) if (value := getattr(delivery, each.name))}
        clash = whole is not None and any(
            getattr(whole, name) not in (value, 0, "", None) for name, value in said.items()
        )
        whole = replace(whole or delivery, **said)
        whole = replace(whole, vague=True) if clash else whole
    return whole


def has(delivery: Delivery, market: str, vocabulary: Vocabulary) -> bool:
    return bool(_matching(delivery, market, vocabulary))


def find_period(
    delivery: Delivery | None, market: str, vocabulary: Vocabulary, asking: Asking, *, in_doubt: bool
) -> Placed:
    timings = vocabulary.timings(market)
    dates = _dates(delivery, vocabulary.day) if delivery else None
    answer = asking.answer("period")
    if answer == DATES and dates:
        return Placed(None, *dates)
    if answer and (chosen := next((each for each in timings if (each.code or ONLY).upper() == answer.upper()), None)):
        return Placed(chosen.code or None)
    if delivery is None:
        return Placed()
    matching = _matching(delivery, market, vocabulary)
    if delivery.days and dates and not delivery.vague and not in_doubt:
        return Placed((matching[0].code or None) if len(matching) == 1 else None, *dates)
    if len(matching) == 1 and not _is_guess(delivery, matching[0], timings) and (not in_doubt or len(timings) == 1):
        return Placed(matching[0].code or None)
    offered = [*matching, *(each for each in timings if each not in matching)][:8]
    choices = [Choice(each.code or ONLY, each.label) for each in offered]
    if dates and not matching:
        choices.append(Choice(DATES, f"{dates[0].day} {dates[0]:%b} to {dates[1].day} {dates[1]:%b %Y}, as written"))
    asking.ask("period", "Which delivery?", choices)
    return Placed()


def _is_guess(delivery: Delivery, timing: Timing, timings: tuple[Timing, ...]) -> bool:
    """A month alone may be the futures' in a pipeline market, and is only partly in a half-month."""
    if delivery.code or not delivery.month or len(timings) == 1:
        return False
    return timing.code == "RATABLE" or timing.kind == "cycle" or (timing.kind == "half-month" and not delivery.half)


def _matching(delivery: Delivery, market: str, vocabulary: Vocabulary) -> list[Timing]:
    timings = list(vocabulary.timings(market))
    dates = _dates(delivery, vocabulary.day)
    if delivery.vague:
        return []
    if delivery.vintage and not set(tags_of(market).parts) & words().vintage_tags:
        labels = (f"Vintage {delivery.vintage}", f"Cal {delivery.vintage % 100}")
        if any(each.label in labels or each.label.startswith("Vintage") for each in timings):
            return [each for each in timings if each.label in labels]
        if not dates and not delivery.code and len(timings) > 1:
            return []
    if delivery.cycle:
        return [each for each in timings if each.label == f"Cycle {delivery.cycle}"]
    if delivery.code:
        coded = [each for each in timings if each.code == delivery.code and (not dates or _overlaps(each, dates))]
        if dates and any(each.kind == "cycle" and each.code != "PROMPT" for each in coded):
            return []  # `Mar C2` may count from the start of the month
        is_loose = (delivery.code == "ANY" and dates) or (delivery.code == "PROMPT" and len(timings) == 1)
        if coded or not is_loose:
            return coded
    if dates is None:
        return [] if delivery.month else timings[:1]
    return _by_dates(delivery, dates, timings)


def _by_dates(delivery: Delivery, dates: tuple[date, date], timings: list[Timing]) -> list[Timing]:
    if delivery.days:
        holding = [each for each in timings if _holds(each, dates)]
        return [each for each in holding if each.kind not in _WHOLE_MONTHS] or holding
    if len(timings) == 1 or all(each.start is None for each in timings):
        return [each for each in timings if _overlaps(each, dates)]
    if exact := [each for each in timings if (each.start, each.end) == dates]:
        return exact
    if delivery.quarter:
        return []
    if months := [each for each in timings if each.kind == "month" and each.end == month_end(dates[0])]:
        return months
    return [each for each in timings if each.kind not in ("quarter", "year") and _overlaps(each, dates)]


def _holds(timing: Timing, dates: tuple[date, date]) -> bool:
    return bool(timing.start and timing.end and timing.start <= dates[0] and dates[1] <= timing.end)


def _overlaps(timing: Timing, dates: tuple[date, date]) -> bool:
    return not timing.start or not timing.end or (timing.start <= dates[1] and dates[0] <= timing.end)


def _dates(delivery: Delivery, day: date) -> tuple[date, date] | None:
    """With no year, a month is the next of that name."""
    month = delivery.month or (delivery.quarter * 3 - 2 if delivery.quarter else 0)
    if not month:
        return None
    last_month = month + 2 if delivery.quarter and not delivery.month else month
    first = date(delivery.year or day.year + (last_month < day.month), month, 1)
    if delivery.days:
        ends_in = delivery.last_month or month
        try:
            start, end = (
                first.replace(day=delivery.days[0]),
                date(first.year + (ends_in < month), ends_in, delivery.days[1]),
            )
        except ValueError:
            return None
        return (start, end) if start <= end else None
    if delivery.half:
        return (first, first.replace(day=15)) if delivery.half == 1 else (first.replace(day=16), month_end(first))
    return first, month_end(first, last_month - month)
