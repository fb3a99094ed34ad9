"""The places as one person sees them from one address."""

from collections.abc import Iterator
from functools import cache

from assessor.people.models import User
from publishing.work.features import Feature, is_used
from publishing.work.places import COUNTED, PLACES, Page, Place


class Menu:
    """Every page draws it, so it asks the database only about the features of the pages that it lists."""

    counted = COUNTED

    def __init__(self, user: User, path: str = "") -> None:
        self.user, self.places = user, PLACES[user.role]
        self.place, self.page = locate(user.role, path)
        self._used: dict[Feature, bool] = {}

    def is_in_use(self, page: Page) -> bool:
        if page.needs and page.needs not in self._used:
            self._used[page.needs] = is_used(page.needs, self.user)
        return page.needs is None or self._used[page.needs]

    def second_level(self) -> list[Page]:
        theirs = (each for each in (self.place.pages if self.place else ()) if self.user.role in each.roles)
        pages = [each for each in theirs if each is self.page or self.is_in_use(each)]
        return pages if len(pages) > 1 else []

    def everything(self) -> Iterator[tuple[Place, Page]]:
        """Staff get the pages of unused features too, since that is where one is set up."""
        for place in self.places:
            for page in (each for parent in place.pages for each in _family(parent, self.user.role)):
                if self.user.sees_desk or self.is_in_use(page):
                    yield place, page


def locate(role: str, path: str) -> tuple[Place | None, Page | None]:
    return next((found for start, found in _starts(role) if path.startswith(start)), (None, None))


@cache
def _starts(role: str) -> list[tuple[str, tuple[Place, Page]]]:
    """The longest first, and of two alike, that of the earlier place."""
    found = [
        (start, (place, parent))
        for place in PLACES[role]
        for parent in place.pages
        for page in _family(parent, role)
        for start in (page.url, *page.also)
    ]
    return sorted(found, key=lambda each: -len(each[0]))


def _family(parent: Page, role: str) -> list[Page]:
    return [each for each in (parent, *parent.under) if role in each.roles and role in parent.roles]
