from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET

from assessor.audit import checkpoints, signing
from assessor.people.access import OVERSIGHT, SignedIn, auditors_may_post, require_role
from assessor.web.pages import page_of
from publishing.compliance.models import Verification
from publishing.compliance.verification import nightly


@auditors_may_post
def verifications(request: SignedIn) -> HttpResponse:
    require_role(request.user, *OVERSIGHT)
    if request.method == "POST":
        nightly.ask(by=request.user)
        return redirect("verifications")
    signed = checkpoints.stored()
    context = {
        "page": page_of(request, Verification.objects.select_related("by").order_by("-pk"), 30),
        "checkpoints": len(signed),
        "last_signed": int(signed[-1].stem) if signed else None,
        "fingerprint": signing.fingerprint_of(signing.public_pem()),
    }
    return render(request, "compliance/verifications.html", context)


@login_not_required
@require_GET
def public_key(request: HttpRequest) -> HttpResponse:
    return HttpResponse(signing.public_pem(), content_type="application/x-pem-file")
