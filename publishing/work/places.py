"""The menu: each role's places, and the pages in each. A new page is one line here, and search then finds it too."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from django.urls import reverse

from assessor.people.access import EDITORIAL, OVERSIGHT
from assessor.people.models import Role
from deals.sources.clearances.queries import ASKERS
from publishing.work.features import Feature


@dataclass(frozen=True, eq=False)
class Page:
    """It is current at its own address, at those beginning with one of `also`, and on the pages `under` it."""

    label: str
    route: str
    under: tuple["Page", ...] = ()  # reached from this page's own tabs and buttons
    also: tuple[str, ...] = ()
    words: str = ""  # what else people call it
    roles: Collection[str] = tuple(Role)
    needs: Feature | None = None

    @cached_property
    def url(self) -> str:
        return reverse(self.route)


@dataclass(frozen=True, eq=False)
class Place:
    """It opens on its first page, which is always in use."""

    label: str
    pages: tuple[Page, ...]

    @property
    def first(self) -> Page:
        return self.pages[0]


def _place(label: str, *pages: Page) -> Place:
    return Place(label, pages)


_ADMINISTRATOR = (Role.ADMINISTRATOR,)

_MAILBOXES = Page("Mailboxes", "mailboxes", words="imap e-mail")
_BLOTTER = Page("Blotter", "desk", also=("/blotter/", "/line/", "/span/", "/versions/"), words="desk today")
_SIGN_OFF = Page("Sign-off", "sign-off", words="approve release")
_POSTED = Page("Posted prices", "posted", words="racks", needs=Feature.POSTINGS)
_COMPARE = Page("Compare", "compare", words="average convert chart")
_SPREADS = Page("Spreads", "spreads")
_DATA = Page("Data and API", "data", words="export download csv feed")
_DAILY = Page("Daily reports", "daily-reports", words="pdf")
_NOTICES = Page("Notices", "notices", (Page("Write a notice", "write-notice", roles=EDITORIAL),), words="announcements")
_CLEARANCES = Page(
    "Clearances",
    "clearances",
    (Page("Ask for a clearance", "ask-clearance", roles=ASKERS),),
    words="pass name ordinary word public news",
)
_TICKER = Page("Ticker", "ticker", words="futures ticks", needs=Feature.TICKER)
_PUBLIC_RULES = Page("Published methodologies", "public-methodologies", also=("/consultations/",))
_MARKETS = Page(
    "Markets",
    "markets",
    (
        Page("Catalogue", "catalogue", words="switch on reports"),
        Page("New market", "new-market", roles=EDITORIAL),
        Page("A report of your own", "new-report", words="new", roles=_ADMINISTRATOR),
        _PUBLIC_RULES,
    ),
    words="reports",
)
_CALENDARS = Page(
    "Calendars",
    "calendars",
    (Page("Pipeline cycles", "cycles", words="schedule"), Page("Moved rolls", "rolls")),
    words="holidays closures",
)
_PEOPLE = Page(
    "People",
    "people",
    (
        Page("Add a person", "new-person", roles=_ADMINISTRATOR),
        Page("Subscribers", "organisations", words="entitlements organisations"),
        Page("Deliveries", "deliveries", also=("/delivery/",)),
        Page("Changes of access", "access-changes", words="second person resets"),
        Page("Who had which rights", "rights", words="grants history"),
        Page("Rules of access", "access-policy", words="policy"),
        Page("Agency", "agency", words="logo", roles=_ADMINISTRATOR),
    ),
    words="accounts users grants",
    roles=(Role.ADMINISTRATOR, *OVERSIGHT),
)

_QUEUE = _place(
    "Queue",
    Page("All that waits", "queue", also=("/rulings/", "/compliance/disposals/"), words="queue decisions"),
    Page("Late inputs", "late", words="back-fills"),
    Page("Held inputs", "held", also=("/escalations/",), words="escalations"),
    Page("Exclusion log", "exclusions", words="rulings"),
    Page("Corrections", "corrections"),
    Page(
        "Complaints",
        "complaints",
        (Page("Complaint statistics", "statistics", roles=(Role.SUPERVISOR, *OVERSIGHT)),),
        also=("/complain/",),
        words="queries",
    ),
)
_INPUTS = _place(
    "Inputs",
    Page("Deal log", "deal-log", also=("/attachments/",), words="bids offers"),
    Page("Canvass", "canvass", words="calls"),
    Page("Sheets", "uploads", (Page("Upload deals", "upload-deals", roles=EDITORIAL),), words="uploads spreadsheets"),
    Page(
        "Reference prices",
        "references",
        (
            Page("All series", "all-series"),
            Page("Cross rates", "cross-rates", words="currency fx"),
            Page("Product codes", "exchange-products", words="exchange"),
        ),
        words="settlements futures",
    ),
    Page("Postings", "postings", words="racks", needs=Feature.POSTINGS),
    Page("Freezes", "freezes", words="racks", needs=Feature.POSTINGS),
    _TICKER,
)
_PRICES = _place(
    "Prices",
    Page(
        "Released prices",
        "prices",
        (_POSTED, Page("Watch list", "portal"), _COMPARE, _SPREADS, _DATA),
        also=("/forward-curves/", "/compliance/prices/"),
        words="history",
    ),
    _DAILY,
    Page("Commentary", "commentaries"),
    _NOTICES,
    _CLEARANCES,
    Page("Late releases", "late-releases", words="deadlines"),
)
_RULES = _place(
    "Markets",
    _MARKETS,
    _CALENDARS,
    Page("Methodology", "consultations", (Page("Periodic reviews", "reviews"),), words="changes consultations"),
)
_REGISTER = _place(
    "Register",
    Page(
        "Sources",
        "sources",
        (
            Page("Companies", "companies", words="counterparties"),
            Page("Source records", "source-records"),
            Page("Register a source", "new-source", words="new", roles=EDITORIAL),
        ),
        words="brokers",
    ),
    Page("Influence", "influence", words="concentration share manipulation"),
    Page(
        "Fitness",
        "fitness",
        (Page("Cover and absences", "rota", words="rota"), Page("Fitness rules", "fitness-rules")),
        words="training declarations",
    ),
    Page("Journal", "journal", words="minutes meetings actions guides feedback polled advertisers background checks"),
    _PEOPLE,
)
_COMPLIANCE = _place(
    "Compliance",
    Page(
        "Compliance",
        "compliance",
        (
            Page("Search the records", "records"),
            Page("Evidence packs", "packs"),
            Page("Assurance report", "assurance", words="audit IOSCO Annex II benchmarks regulation"),
            Page("Verification", "verifications"),
            Page("Retention", "retention", also=("/compliance/disposals/",), words="legal holds disposals"),
            Page("Trail", "trail", words="audit"),
        ),
        also=("/compliance/prices/",),
    ),
)
_INBOX = _place(
    "Inbox",
    Page("Messages", "inbox", words="inbox chat e-mail paste"),
    Page("Archive", "message-archive"),
    Page("Keyword review", "keyword-hits", roles=(Role.SUPERVISOR, *OVERSIGHT)),
    Page("Keywords", "keywords", roles=(Role.SUPERVISOR, *OVERSIGHT)),
    Page("Words and senders", "inbox-settings", words="blocking"),
    _MAILBOXES,
)
_OF_THE_DESK = (_INBOX, _QUEUE, _INPUTS, _PRICES, _RULES, _REGISTER)

PLACES: dict[str, tuple[Place, ...]] = {
    Role.ASSESSOR: (_place("Blotter", replace(_BLOTTER, under=(_SIGN_OFF,))), *_OF_THE_DESK),
    Role.SUPERVISOR: (_place("Sign-off", _SIGN_OFF), _place("Blotter", _BLOTTER), *_OF_THE_DESK),
    **dict.fromkeys(OVERSIGHT, (_COMPLIANCE, _place("Blotter", _BLOTTER, _SIGN_OFF), *_OF_THE_DESK)),
    Role.ADMINISTRATOR: (
        _place("People", _PEOPLE),
        _place("Markets", _MARKETS, _CLEARANCES),
        _place("Calendars", _CALENDARS),
        _place("Mailboxes", _MAILBOXES),
    ),
    Role.SUBSCRIBER: (
        _place("My prices", Page("My prices", "portal", words="watch list")),
        _place(
            "Prices",
            Page("Latest prices", "prices", (_PUBLIC_RULES,), also=("/forward-curves/",), words="history"),
            _POSTED,
            _TICKER,
        ),
        _place("Daily reports", _DAILY),
        _place("Notices", _NOTICES),
        _place("Analyse", _COMPARE, _SPREADS),
        _place("Data", _DATA, Page("E-mail and webhooks", "delivery"), Page("Delivery log", "deliveries")),
        _place("Query or complain", Page("Query or complain", "complain")),
    ),
}

# The places that show a number from `counts.py`, by their first page. What waits in the others is in the queue's.
COUNTED = ("desk", "sign-off", "inbox", "queue")

ACCOUNT = Page("Your account", "account", words="password tokens second factor")
