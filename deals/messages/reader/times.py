"""A written time of day, in its market's zone."""

import re
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from assessor.engine.methodology import Methodology
from deals.messages.reader.asking import Asking
from deals.messages.reader.found import Choice
from deals.messages.reader.tokens import Token

FIRST_WORKING_HOUR = 7
_ZONES = {
    "e[sd]?t|ny time": "America/New_York",
    "c[sd]?t|houston time": "America/Chicago",
    "p[sd]?t": "America/Los_Angeles",
    "gmt|utc": "UTC",
    "bst|london time|uk time": "Europe/London",
    "ces?t": "Europe/Amsterdam",
    "sgt|singapore time": "Asia/Singapore",
    "jst|kst": "Asia/Tokyo",
}


def find_time(
    tokens: list[Token], rules: Methodology | None, day: date, asking: Asking, *, shorthand: bool
) -> time | None:
    if answer := _clock(asking.answer("time").lower()):
        return answer
    options: list[time] = []
    for token in tokens:
        typed, _, zone = token.value.partition("|")
        if (clock := _clock(typed)) is None:
            continue
        has_two_meanings = (
            0 < clock.hour < FIRST_WORKING_HOUR and typed[0] != "0" and "m" not in typed and not shorthand
        )
        for each in (clock.replace(hour=clock.hour + 12), clock) if has_two_meanings else (clock,):
            options.append(_in_zone(each, zone, rules, day))
    if len(set(options)) > 1:
        asking.ask(
            "time", "At what time?", (Choice(f"{each:%H:%M}", f"{each:%H:%M}") for each in dict.fromkeys(options))
        )
        return None
    return options[0] if options else None


def _clock(text: str) -> time | None:
    found = re.fullmatch(r"(\d\d?)(?:[:.]?(\d\d))?(?::(\d\d))? ?(?:([ap])\.?m\.?)?", text)
    if not found:
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4] and hour <= 12:
        hour = hour % 12 + (12 if found[4] == "p" else 0)
    return time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None


def _in_zone(clock: time, zone: str, rules: Methodology | None, day: date) -> time:
    name = next((name for pattern, name in _ZONES.items() if re.fullmatch(pattern, zone)), "")
    return datetime.combine(day, clock, ZoneInfo(name)).astimezone(rules.tz).time() if name and rules else clock
