"""What a person's words find. Each finder keeps to their role and grants. A new one is a function in `_FINDERS`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.db.models import Max, Q
from django.template.defaultfilters import capfirst
from django.urls import reverse

from assessor.markets.access import Right, markets_for
from assessor.markets.models import Market
from assessor.markets.queries import matching
from assessor.people.models import Role, User
from assessor.refusals import Invalid
from assessor.web.templatetags.desk import day
from deals.log import queries as logged
from deals.log.models import Input
from deals.sources import queries as register
from deals.sources.models import Company, Source
from deals.sources.register import search as named
from publishing.journal import queries as journal
from publishing.work.deals import terms
from publishing.work.menu import Menu
from publishing.work.places import ACCOUNT

LONGEST, MOST_WORDS = 200, 12
LATEST_INPUTS = 20_000  # what a quick search reads of the deal log, which may hold millions


@dataclass(frozen=True)
class Hit:
    title: str
    detail: str
    url: str
    is_exact: bool = False  # the words are its code, number, reference or name


@dataclass(frozen=True)
class Group:
    kind: str
    label: str
    hits: Sequence[Hit]
    has_more: bool


@dataclass(frozen=True)
class Wanted:
    user: User
    words: str
    most: int
    is_quick: bool

    def equals(self, name: str) -> bool:
        return name.casefold() == self.words.casefold()


def find(user: User, words: str, *, most: int, is_quick: bool = False) -> list[Group]:
    """Up to `most` of each kind. A group with an exact hit comes first."""
    parts = words.replace("\0", " ").split()
    if len(words) > LONGEST or len(parts) > MOST_WORDS:
        raise Invalid(q=f"Search for at most {MOST_WORDS} words, of {LONGEST} characters in all.")
    if not parts:
        return []
    wanted, groups = Wanted(user, " ".join(parts), most + 1, is_quick), []
    for kind, label, finder in _FINDERS:
        if hits := sorted(finder(wanted), key=lambda hit: not hit.is_exact):
            groups.append(Group(kind, label, hits[:most], len(hits) > most))
    return sorted(groups, key=lambda group: not group.hits[0].is_exact)


def _markets(wanted: Wanted) -> list[Hit]:
    user, code = wanted.user, "-".join(wanted.words.upper().split())
    theirs = markets_for(user, Right.PRICES if user.role == Role.SUBSCRIBER else Right.RULES)
    return [
        Hit(each.name, f"{each.code} · {each.report}", _landing(user, each), each.code == code)
        for each in matching(theirs, wanted.words)[: wanted.most]
    ]


def _landing(user: User, market: Market) -> str:
    if user.role == Role.SUBSCRIBER:
        return reverse("price-history", args=[market.code])
    return reverse("market-today", args=[market.code]) if user.sees_desk else market.url


def _pages(wanted: Wanted) -> list[Hit]:
    """Each word must begin one of the page's."""
    pages = [*((place.label, page) for place, page in Menu(wanted.user).everything()), ("", ACCOUNT)]
    starts = [f" {word}" for word in _plain(wanted.words).split()]
    return [
        Hit(page.label, place if place != page.label else "", page.url, wanted.equals(page.label))
        for place, page in pages
        if starts and all(start in _plain(f" {page.label} {page.words}") for start in starts)
    ]


def _plain(text: str) -> str:
    return text.casefold().replace("-", " ")


def _names(wanted: Wanted) -> list[Hit]:
    if not wanted.user.sees_desk or not any(map(str.isalnum, wanted.words)):
        return []
    finders = (("Source", "source", register.sources), ("Company", "company", register.companies))
    return [
        Hit(each.name, label, reverse(route, args=[each.pk]))
        for label, route, finder in finders
        for each in finder(wanted.user, q=wanted.words).prefetch_related(None)[: wanted.most]
    ]


def _deals(wanted: Wanted) -> list[Hit]:
    """The one with that number, then the latest with every word in a name, the reference or the market."""
    if not wanted.user.sees_desk:
        return []
    current, number = logged.visible(wanted.user).current(), wanted.words.removeprefix("#")
    key = int(number) if number.isdecimal() and len(number) < 18 else None
    numbered = list(current.filter(Q(pk=key, first=None) | Q(first=key))) if key else []
    if wanted.is_quick:
        current = current.filter(pk__gt=(Input.objects.aggregate(last=Max("pk"))["last"] or 0) - LATEST_INPUTS)
    others = current.filter(_described_by(wanted.words.split())).order_by("-time", "-pk")[: wanted.most]
    return [
        Hit(
            f"{capfirst(str(each))} in {each.market.name}, {day(each.day)}",
            terms(each),
            reverse("input", args=[each.key]),
            each.key == key or wanted.equals(each.reference),
        )
        for each in dict.fromkeys([*numbered, *others])
    ]


def _described_by(words: list[str]) -> Q:
    """A market only narrows: its name alone would find every deal in it."""
    own = [_naming(word) for word in words]
    markets = [Q(market__in=matching(Market.objects.all(), word).order_by()) for word in words]
    return Q(Q(*own, _connector=Q.OR), *(name | market for name, market in zip(own, markets, strict=True)))


def _naming(word: str) -> Q:
    if not any(map(str.isalnum, word)):
        return Q(reference__icontains=word)
    sources = list(named(Source, word).values_list("pk", flat=True))
    companies = list(named(Company, word).values_list("pk", flat=True))
    return Q(reference__icontains=word) | Q(source__in=sources) | Q(buyer__in=companies) | Q(seller__in=companies)


def _journal(wanted: Wanted) -> list[Hit]:
    if not wanted.user.sees_desk:
        return []
    return [
        Hit(str(each), f"{capfirst(each.shape.noun)} · {day(each.date)}", each.url)
        for each in journal.matching(wanted.user, wanted.words.split())[: wanted.most]
    ]


_FINDERS: tuple[tuple[str, str, Callable[[Wanted], list[Hit]]], ...] = (
    ("page", "Pages", _pages),
    ("market", "Markets", _markets),
    ("name", "Sources and companies", _names),
    ("deal", "Deals", _deals),
    ("journal", "Journal", _journal),
)
