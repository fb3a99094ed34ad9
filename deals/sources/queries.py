"""The register as the desk sees it. It is one for all reports; what a source reported is not."""

from django.db.models import Q, QuerySet

from assessor.people.access import DESK, require_role
from assessor.people.models import User
from deals.sources.models import Company, Source, Vetting
from deals.sources.register import search


def sources(user: User, *, q: str = "", vetting: str = "", role: str = "") -> QuerySet[Source]:
    """Those that wait for a supervisor come first."""
    require_role(user, *DESK)
    wanted = {name: value for name, value in (("vetting", vetting), ("role", role)) if value}
    rows = search(Source, q).filter(**wanted).select_related("company").prefetch_related("aliases")
    return rows.annotate(waits=Q(vetting=Vetting.UNVETTED)).order_by("-waits", "key")


def companies(user: User, *, q: str = "") -> QuerySet[Company]:
    require_role(user, *DESK)
    return search(Company, q).prefetch_related("aliases", "affiliations__parent").order_by("key")
