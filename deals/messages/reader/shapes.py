"""What is known by its shape alone: dates, times, figures, and numbers that are no price."""

import re
from collections.abc import Callable
from datetime import date

from assessor.engine.inputs import Kind
from deals.messages.reader import figures, grammar
from deals.messages.reader.figures import CENTS, CURRENCY, END, NUMBER, SPELT, UNIT
from deals.messages.reader.tokens import Amount, Delivery, Role, Token

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_MONTH_LETTERS = "fghjkmnquvxz"
_CONTRACTS = {"rb": "^NYMEX-RB", "ho": "^NYMEX-HO", "cl": "^NYMEX-CL"}

_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?"
    r"|nov(?:ember)?|dec(?:ember)?)(?![a-z])"
)
_NO_MORE = rf"(?![\w%]|[.,/]\d| ?(?:{CENTS}|{UNIT}|k|kb|kt)\b| \d/\d)"  # the digits before it are not a price or volume
_YEAR = rf"(?:(?:[-']| '| ?(?=20\d\d))?(?P<year>20[1-4]\d|[2-4]\d){_NO_MORE})?"
_DAY = r"(?:3[01]|[12]\d|0?[1-9])(?:st|nd|rd|th)?"
_TO = r"(?:-| - | to |/)"
_HALF = r"(?P<half>[12]h|h[12]|fh|sh|lh|(?:first|1st|second|2nd|last|front|back)[ -]half(?: of)?)"
_SIZE = rf"(?:(?:{CURRENCY})?{NUMBER}(?: \d/\d|/\d\b)?|{SPELT})(?: ?(?:{CENTS}|{CURRENCY})\b)?(?:/(?:{UNIT})\b)?"
_SIGNED = rf"(?:[-+]|minus |plus )?{_SIZE}"
_CLOCK = (
    r"(?P<clock>\d{1,2}:\d\d(?::\d\d)?(?: ?[ap]\.?m\b\.?)?|\d{1,2}(?:\.\d\d)? ?[ap]m\b|\d{4}(?= ?(?:hrs|h)\b)"
    r"|0[6-9][0-5]\d(?![\w.,/]))"
    r"(?: ?hrs?\b| ?h\b)?"
)
_ZONE = r"(?: ?(?P<zone>[ecp][sd]?t|gmt|utc|bst|cest|cet|sgt|jst|kst|(?:london|ny|houston|singapore|uk) time)\b)?"
_NOISE = (
    r"https?://\S+|www\.\S+|[\w.+-]{1,64}@[a-z][\w-]*\.[a-z][\w.]*",
    r"(?:\+?\d{1,3}[ .-])?(?:\(\d{3}\) ?|\d{3}[ .-])?\d{3}-\d{4}(?!\d)|\d{3}\.\d{3}\.\d{4}",
    r"\+\d{1,3}(?:[ -]\(?\d{1,5}\)?){1,3}[ -]\d{4,6}(?![\d.]| ?[a-z])|\+\d{9,15}|0\d{2,4} \d{3,4} ?\d{3,4}",
    rf"\+\d{{2,3}}(?: \d{{1,4}})? \d{{3,4}} \d{{4}}(?![\w.]| (?:{UNIT})\b)",
    rf"{NUMBER} ?(?:billion|bn|bcf)\b",
    rf"(?:(?:{NUMBER}|{SPELT}|an?|half an|(?:a )?few|a couple(?: of)?) ?)?"
    r"(?:min(?:ute)?s?|hours?|hrs?|sec(?:ond)?s?|moments?|while|not long) ago\b",
    r"(?:(?:low|mid|high|upper)[ -])+(?=\$?\d+0s\b)",
    r"(?:ext|extension|tel|room|ref|ticket|id|order|flight|page|batch|(?:deal|trade) (?:no|id|number))"
    r"[ .:#]{1,3}[a-z]{0,4}-?\d[\d-]*",
    r"#\d{2,}|\d{4}-\d\d-\d\d|\d{1,2}/\d{1,2}/(?:20)?\d\d(?![\d.])",
    rf"{NUMBER} ?(?:# ?|lb |psi )?(?:rvp|psi|#|api|cetane|flash)(?![a-z])|rvp ?{NUMBER}(?![\d/])",
    r"(?:[5-9]|1[0-5])(?:\.\d+)? ?lb\b",
    rf"{NUMBER}[ -]?(?:min(?:ute)?s?|hours?|hrs?|days?|weeks?|months?|years?|degrees?|people)\b",
    rf"(?:up|down|dn|off|gained|lost|rose|fell|firmed|eased|dropped|slipped|rallied|jumped|chg|change)"
    rf"(?: by| about| another| around)? {_SIGNED}%?{END}",
    rf"{_SIGNED} (?:higher|lower|firmer|weaker|softer|stronger|better|cheaper|wider?|apart"
    r"|on (?:the )?(?:day|week)|d/d|dod)\b",
    rf"(?:(?:up |down )?from|prev|previous|previously|instead of|rather than) {_SIGNED}{END}"
    rf"(?! ?(?:to|-|/) ?[-+$\d]| ?(?:{UNIT}|k)\b)(?: yesterday| yday| last week)?",
    rf"\(was {_SIGNED}\)",
    r"(?:from|on|than|since|as|vs\.?|versus|like) (?:yesterday|yday|last week)(?:'?s)?(?: close| settle)?\b",
    rf"(?:until|till?|before|valid to|good to|by) {_CLOCK.replace('?P<clock>', '?:')}",
    r"\+/- ?\d+ ?(?:%|pct)|may (?:be|have|not|well)\b",
)

Maker = Callable[[re.Match[str], Token, date], None]


def shape_at(line: str, start: int, day: date) -> Token | None:
    """The longest shape that begins here."""
    best: tuple[re.Match[str], Role, Maker] | None = None
    for pattern, role, maker in _SHAPES:
        found = pattern.match(line, start)
        if found and (best is None or found.end() > best[0].end()):
            best = (found, role, maker)
    if best is None:
        return None
    found, role, maker = best
    token = Token(role, start, found.end(), found[0])
    maker(found, token, day)
    return token


def full_year(digits: str | None) -> int:
    return 0 if not digits else int(digits) % 100 + 2000


def _month(text: str | None) -> int:
    return _MONTHS.index(text[:3]) + 1 if text else 0


def _nothing(found: re.Match[str], token: Token, day: date) -> None:
    """The role says it all."""


def _dated(found: re.Match[str], token: Token, day: date) -> None:
    parts = found.groupdict("")
    half = parts.get("half", "")
    first, last = (int(re.sub(r"\D", "", parts.get(name, "")) or 0) for name in ("first", "last"))
    token.delivery = Delivery(
        month=_month(parts.get("month")),
        half=0 if not half else 1 if "1" in half or half[0] == "f" else 2,
        days=(first, last or first) if first else None,
        last_month=_month(parts.get("last_month")),
        quarter=int(parts.get("quarter", "").strip("q") or 0),
        year=full_year(parts.get("year")),
        vintage=full_year(parts.get("vintage")),
        cycle=int(parts.get("cycle") or 0),
        code=parts.get("code", "").upper(),
        vague=bool(parts.get("vague")),
    )


def _relative(found: re.Match[str], token: Token, day: date) -> None:
    ahead = {"next": 1, "prior": -1, "previous": -1}.get(found["which"], 0)
    years, month = divmod(day.month - 1 + ahead, 12)
    by_month = found["what"] == "month"
    token.delivery = (
        Delivery(month=month + 1, year=day.year + years) if by_month else Delivery(vintage=day.year + ahead)
    )


def _weekday(found: re.Match[str], token: Token, day: date) -> None:
    """Another day's name may be when it traded or when it loads, so a person decides."""
    if _WEEKDAYS.index(found["day"][:3]) == day.weekday() and not found["last"]:
        token.role = Role.FILLER
    elif found["last"]:
        token.role, token.value = Role.VETO, grammar.PAST
    else:
        token.value = grammar.PAST


def _nth_cycle(found: re.Match[str], token: Token, day: date) -> None:
    """Counted from the prompt cycle, as the catalogue names them."""
    token.delivery = Delivery(code="PROMPT" if found["place"] == "1st" else f"C{found['place'][0]}")


def _meaning(value: str) -> Maker:
    def make(found: re.Match[str], token: Token, day: date) -> None:
        token.value = value

    return make


def _contract(found: re.Match[str], token: Token, day: date) -> None:
    token.value = _CONTRACTS[found["contract"]]
    digits = found["year"] or ""
    year = day.year + (int(digits) - day.year) % 10 if len(digits) == 1 else full_year(digits)
    token.delivery = Delivery(month=_MONTH_LETTERS.index(found["letter"]) + 1, year=year)


def _time(found: re.Match[str], token: Token, day: date) -> None:
    token.value = f"{found['clock']}|{found['zone'] or ''}"


def _volume(found: re.Match[str], token: Token, day: date) -> None:
    token.quantity = figures.quantity_of(found)


def _amount(reader: Callable[[re.Match[str]], Amount], how: str = "") -> Maker:
    def make(found: re.Match[str], token: Token, day: date) -> None:
        token.amounts, token.value = (reader(found),), how

    return make


SPELT_OUT, FRACTION, BRACKETED = "spelt out", "fraction", "bracketed"
_PERIOD = rf"(?:{_MONTH}(?:[ '-]?\d\d)?|q[1-4]|[cm][1-4](?=/[cm][1-4]))"

# Of two that are equally long, the earlier wins.
_SHAPES: list[tuple[re.Pattern[str], Role, Maker]] = [
    (re.compile(pattern), role, maker)
    for pattern, role, maker in (
        *((pattern, Role.NOISE, _nothing) for pattern in _NOISE),
        (rf"{_CLOCK}{_ZONE}", Role.TIME, _time),
        (
            rf"{_PERIOD} ?/ ?(?:{_PERIOD}|[cm][1-4])(?!\w)|(?:cycles? ?|c)\d\d ?/ ?c?\d\d\b",
            Role.WARNING,
            _meaning(grammar.SPREAD),
        ),
        (r"(?:(?<=bid )|(?<=offer ))(?:is )?(?:off|out)\W*$|out now\W*$", Role.WARNING, _meaning(grammar.CANCELLED)),
        (r"actually(?= [-+$]?\.?\d)", Role.WARNING, _meaning(grammar.CORRECTED)),
        (r"(?<=\d)b(?=[ /]+[-+$]?[\d.,]+o\b)", Role.KIND, _meaning(Kind.BID)),
        (r"(?<=\d)o\b", Role.KIND, _meaning(Kind.OFFER)),
        (
            r"(?P<last>last )?(?P<day>(?:mon|tues|wednes|thurs|fri|satur|sun)day|mon|tue|wed|thu|fri)(?:'s)?\b",
            Role.WARNING,
            _weekday,
        ),
        (r"(?P<contract>rb|ho|cl)(?P<letter>[fghjkmnquvxz])(?P<year>\d\d?)?\b(?<!hon)", Role.REFERENCE, _contract),
        (rf"(?:{_HALF}[ -]?)?(?P<month>{_MONTH}){_YEAR}", Role.DELIVERY, _dated),
        (rf"(?P<month>{_MONTH})[ -]{_HALF}\b", Role.DELIVERY, _dated),
        (
            rf"(?P<month>{_MONTH}) ?(?P<first>{_DAY})(?:-| - | to )"
            rf"(?:(?P<last_month>{_MONTH}) ?)?(?P<last>{_DAY}){_NO_MORE}",
            Role.DELIVERY,
            _dated,
        ),
        (rf"(?P<first>{_DAY})(?:{_TO}(?P<last>{_DAY}))?[ -]?(?P<month>{_MONTH})", Role.DELIVERY, _dated),
        (
            rf"(?P<first>{_DAY}) ?(?P<month>{_MONTH}){_TO}(?P<last>{_DAY}) ?(?P<last_month>{_MONTH})",
            Role.DELIVERY,
            _dated,
        ),
        (rf"(?P<vague>(?:early|mid|late|end|end of)[ -]?)(?P<month>{_MONTH})", Role.DELIVERY, _dated),
        (
            rf"(?P<vague>next (?:week|cycle)|tomorrow|{_MONTH}-{_MONTH}|{_HALF.replace('?P<half>', '?:')})\b",
            Role.DELIVERY,
            _dated,
        ),
        (rf"bal(?:ance)?(?: of)?[ -]?(?P<month>{_MONTH})", Role.DELIVERY, _dated),
        (rf"(?P<quarter>q[1-4]|[1-4]q){_YEAR}(?!\w)", Role.DELIVERY, _dated),
        (
            r"(?:cal|cy|ry|ey|vintage|vint|vin|v|')[ '-]?(?P<vintage>20[0-4]\d|[1-3]\d)s?(?!\w|\.\d)",
            Role.DELIVERY,
            _dated,
        ),
        (r"(?<=[a-z])(?P<vintage>2\d)\b", Role.DELIVERY, _dated),
        (r"(?P<which>this|current|next|prior|previous)[ -](?P<what>month|year)\b", Role.DELIVERY, _relative),
        (r"(?:cycle|cyc|cy)[ .#-]{0,2}(?P<cycle>[1-9]\d?)(?!\w|\.\d)", Role.DELIVERY, _dated),
        (r"c(?P<cycle>[1-7]\d|[6-9])\b", Role.DELIVERY, _dated),
        (r"(?P<place>1st|2nd|3rd|4th) (?:cycle|cyc)\b", Role.DELIVERY, _nth_cycle),
        (r"last(?= [-+$]?\.?\d)", Role.KIND, _meaning(grammar.UNCLEAR)),
        (r"(?P<cycle>[1-9]\d?)(?:st|nd|rd|th) (?:cycle|cyc)\b", Role.DELIVERY, _dated),
        (r"(?P<code>[lm]\d\d?|c1)\b", Role.DELIVERY, _dated),
        (r"x ?[2-9](?![\w.,/]| \d/)|[2-9] ?x(?= ?\d+ ?[km]|\W*$| at| @)|[2-9] times", Role.REPEAT, _nothing),
        (rf"{NUMBER} ?(?:ppm|cst|ron|octane|grade|% ?s(?:ulfur|ulphur)?)\b", Role.UNKNOWN, _nothing),
    )
] + [
    (figures.VOLUME, Role.VOLUME, _volume),
    (figures.LONE_FRACTION, Role.AMOUNT, _amount(figures.fraction_of, FRACTION)),
    (figures.AMOUNT, Role.AMOUNT, _amount(figures.amount_of)),
    (figures.BRACKETED, Role.AMOUNT, _amount(figures.bracketed_of, BRACKETED)),
    (figures.WORDS, Role.AMOUNT, _amount(figures.spelt_of, SPELT_OUT)),
]
