"""A conversation copied from a chat window, or just typed."""

import re

from assessor.tables.dates import read_date
from deals.messages.formats import own_words, texts
from deals.messages.formats.chat_lines import DATE, HALF, Said

_CLOCK = rf"(?P<clock>(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d)?{HALF}(?: UTC| GMT)?)"
_WHEN = rf"(?:(?P<date>{DATE})(?:,? |T)|Today at )?{_CLOCK}"
_NAME = r"(?P<name>\+\d[\d ()-]{6,20}|[~@]? ?[^\W\d][^:\[\]<>]{0,59}?)"
_PREFIXES = tuple(
    re.compile(pattern)
    for pattern in (
        rf"\[{_CLOCK}, (?P<date>{DATE})\] {_NAME}:(?: |$)",  # WhatsApp in a browser
        rf"[\[(]?{_WHEN}[\])]? (?:[-\u2013|] )?{_NAME}(?: says)? ?:(?: |$|(?=[^\W\d]))",  # ICE, Bloomberg, Skype
        rf"[\[(]?{_WHEN}[\])]? <{_NAME}> ",  # IRC
        rf"{_NAME} [\[(]{_WHEN}[\])] ?:(?: |$)",  # Yahoo, AIM, Eikon
    )
)
_HEADINGS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"\[{_WHEN}\] {_NAME}",  # Teams
        rf"{_NAME},? (?:[-\u2013\u2014] )?\[?{_WHEN}\]?:?",  # Slack, Telegram, Skype
    )
)
_BARE_CLOCK = re.compile(rf"\[?{_CLOCK}\]?")
_SPACES = re.compile(r"[ \t\u00a0\u202f]+")
# "13:58 GC jet: -12.50" has no sender, and would lose its market to one.
_NOT_A_NAME = re.compile(
    r"(?i)\d[.,/]\d|[-+$]\d+$| \d|\b(?:done|deal|traded?|bid|offer(?:ed)?|sold|bought|heard|update|correction|"
    r"us?gc|gc|nyh|jet|ulsd|ulsho|unl|unleaded|[rc]bob|carbob|gasoline|diesel|gasoil|naphtha|propane|butane|ethane|"
    r"ethanol|wti|wts|lls|brent|rins?|d[3-7]|lcfs|hsfo|vlsfo|vgo|[amf][1-4]|close|at)\b"
)


def read_pasted(lines: list[str]) -> list[Said]:
    """A line with no time and name goes on with the message before, if that had them. Otherwise it is a message."""
    found: list[Said] = []
    loose = own_words.of_mail("\n".join(lines)).split("\n")
    heading: Said | None = None  # a time and name on a line of their own, over any number of messages
    going_on: Said | None = None
    date = ""
    for number, line in enumerate(lines, 1):
        plain = _SPACES.sub(" ", texts.unmarked(line)).strip()
        if start := _first(_PREFIXES, plain, whole=False):
            date = start["date"] or date
            going_on, heading = Said(number, date, start["clock"], _sender(start), [plain[start.end() :]]), None
            found.append(going_on)
        elif (start := _first(_HEADINGS, plain, whole=True)) and any(map(str.strip, lines[number : number + 2])):
            date = start["date"] or date
            going_on, heading = None, Said(number, date, start["clock"], _sender(start))
        elif heading and (start := _BARE_CLOCK.fullmatch(plain)):
            heading = Said(number, date, _in_the_same_half(start["clock"], heading.clock), heading.sender)
        elif _is_a_day(plain) and (after := _next_line(lines, number)) and _starts_a_message(after):
            date, going_on = plain.strip("-= "), None
        elif going_on:
            going_on.lines.append(line)
        elif plain and heading:
            found.append(Said(number, heading.date, heading.clock, heading.sender, [line]))
        elif plain:
            start_at = len(line) - len(line.lstrip())
            found.append(Said(number, lines=[line], words=loose[number - 1][start_at : len(line.rstrip())]))
    return found


def _first(patterns: tuple[re.Pattern[str], ...], line: str, *, whole: bool) -> re.Match[str] | None:
    if ":" not in line:
        return None
    for pattern in patterns:
        start = pattern.fullmatch(line) if whole else pattern.match(line)
        if start and (start["name"][0] == "+" or _is_a_name(start["name"], alone=whole)):
            return start
    return None


def _is_a_name(words: str, *, alone: bool) -> bool:
    return not _NOT_A_NAME.search(words) and not (alone and " " in words and words.islower())


def _sender(start: re.Match[str]) -> str:
    return start["name"].lstrip("~@ ")


def _next_line(lines: list[str], place: int) -> str:
    return next((texts.one_line(line) for line in lines[place : place + 3] if line.strip()), "")


def _starts_a_message(line: str) -> bool:
    return bool(_first(_PREFIXES, line, whole=False) or _first(_HEADINGS, line, whole=True))


def _is_a_day(line: str) -> bool:
    """Such as "Tuesday, March 10, 2026" between two days' messages."""
    if not 6 <= len(line) <= 60:
        return False
    if re.fullmatch(DATE, line.strip("-= ")):
        return True
    try:
        read_date(line.strip("-= "))
    except ValueError:
        return False
    return True


def _in_the_same_half(clock: str, before: str) -> str:
    """Slack writes AM or PM only on the first of a run of messages."""
    half = re.search(r"(?i)[ap](?=\.? ?m)", before)
    hour = int(clock.partition(":")[0])
    if not half or re.search("[a-zA-Z]", clock) or not 1 <= hour <= 12:
        return clock
    has_turned = hour % 12 < int(before.partition(":")[0]) % 12
    return f"{clock} {'PM' if (half[0].lower() == 'p') != has_turned else 'AM'}"
