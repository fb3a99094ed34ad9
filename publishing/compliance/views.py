from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_GET

from assessor.audit.names.history import as_recorded
from assessor.people.access import OVERSIGHT, SignedIn, require_role
from assessor.web.forms import refusals_on
from assessor.web.pages import page_of
from publishing.assessments.alerts.queries import of_version
from publishing.compliance import overview
from publishing.compliance.forms import PriceFilters, TrailFilters, as_arguments
from publishing.compliance.provenance.dossier import Dossier
from publishing.compliance.provenance.people import parts
from publishing.compliance.provenance.signers import Signers
from publishing.compliance.trail import export, queries
from publishing.compliance.trail.wording import Told


@require_GET
def front_page(request: SignedIn) -> HttpResponse:
    filters = PriceFilters(request.GET)
    context = {"overview": overview.overview(request.user), "filters": filters}
    if filters.is_valid():
        page = page_of(request, overview.find_prices(request.user, **as_arguments(filters.cleaned_data)), 30)
        as_recorded(page)
        context["page"] = page
    return render(request, "compliance/overview.html", context)


@require_GET
def provenance(request: SignedIn, pk: int) -> HttpResponse:
    dossier = Dossier(request.user, pk)
    alerts = of_version(dossier.version)
    as_recorded(each.answer for each in alerts)
    context = {
        "dossier": dossier,
        "price": dossier.price,
        "version": dossier.version,
        "day": dossier.version.assessment.day,
        "shown": dossier.shown,
        "alerts": alerts,
        "parts": parts(dossier),
        "signers": Signers().check(dossier.price.approval),
    }
    if dossier.entries is not None:
        page = page_of(request, dossier.entries)
        context |= {"page": page, "entries": [Told(each) for each in as_recorded(page)]}
    return render(request, "compliance/provenance.html", context)


@require_GET
def trail(request: SignedIn, *, as_csv: bool = False) -> HttpResponseBase:
    require_role(request.user, *OVERSIGHT)
    filters = TrailFilters(request.GET)
    context: dict[str, object] = {"filters": filters}
    if filters.is_valid():
        with refusals_on(filters):
            wanted = as_arguments(filters.cleaned_data)
            if as_csv:
                return export.download(wanted, by=request.user)
            page = page_of(request, queries.search(request.user, **wanted), 50)
            context |= {"page": page, "entries": [Told(each) for each in as_recorded(page)]}
    return render(request, "compliance/trail.html", context)
