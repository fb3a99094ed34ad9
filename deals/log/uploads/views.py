from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from assessor.markets.access import Right, markets_for
from assessor.people.access import SignedIn
from assessor.web.forms import posted, refusals_on, step_data
from deals.log import rulings
from deals.log.models import BackfillDecision
from deals.log.uploads import actions, queries
from deals.log.uploads.forms import BackfillForm, DealSheetForm, StrangersForm
from deals.log.uploads.kind import DealSifting, unapproved
from deals.sheets import background
from deals.sheets import views as workflow
from deals.sheets.models import Purpose, Upload
from deals.sheets.queries import upload_for
from deals.sources.models import Company, Source
from deals.sources.register import find

TEMPLATE = "log/uploads/finished.html"


def upload_deals(request: SignedIn) -> HttpResponse:
    initial = {"market": request.GET.get("market")}
    form = DealSheetForm(posted(request), request.FILES or None, user=request.user, initial=initial)
    lead = "You see how every row is read before anything goes in. The original is kept as it is."
    return workflow.start(
        request, Purpose.INPUTS, form, title="Upload a deal sheet", lead=lead, back=reverse("uploads")
    )


def deal_upload(request: SignedIn, pk: int) -> HttpResponse:
    upload = upload_for(request.user, pk, purpose=Purpose.INPUTS)
    if upload.is_open:
        return _preview(request, upload)
    return _committed(request, upload) if upload.is_committed else workflow.finished(request, upload, TEMPLATE)


def _preview(request: SignedIn, upload: Upload) -> HttpResponse:
    preview = background.preview_of(upload)
    if preview is None:
        return workflow.under_way(request, upload)
    assert isinstance(preview.sifting, DealSifting)
    form = StrangersForm(step_data(request, "register"), preview.sifting)
    if form.is_valid():
        with refusals_on(form):
            sender = find(Source, preview.mapping.constants.get("source", ""))
            actions.settle_names(**form.answers(), sender=sender, by=request.user)
            background.look_again(upload)
            return redirect(request.get_full_path())
    names = {
        "product": markets_for(request.user, Right.ASSESS).values_list("code", flat=True),
        "source": Source.objects.values_list("name", flat=True),
        "company": Company.objects.values_list("name", flat=True),
    }
    reconciliation = preview.sifting.reconciliation
    return workflow.work_on(
        request, preview, "log/uploads/preview.html", strangers=form, names=names, reconciliation=reconciliation
    )


def _committed(request: SignedIn, upload: Upload) -> HttpResponse:
    intake, user = upload.intake, request.user
    form = BackfillForm(request.POST if "answer" in request.POST else None)
    if form.is_valid():
        with refusals_on(form):
            admitted = request.POST["answer"] == "yes"
            rulings.decide_backfill(intake, admitted=admitted, note=form.cleaned_data["note"], by=user)
            messages.success(request, "Admitted the back-fill." if admitted else "Refused the back-fill.")
            return redirect(request.path)
    spans = queries.spans(intake)
    past = {span.code for span in spans if span.past}
    supervised = markets_for(user, Right.SUPERVISE).filter(code__in=past).count() == len(past)
    return workflow.finished(
        request,
        upload,
        TEMPLATE,
        spans=spans,
        reconciliation=queries.reconciled(intake),
        past=sum(span.past for span in spans),
        decision=BackfillDecision.objects.filter(intake=intake).select_related("by").first(),
        may_decide=supervised,
        form=form,
        unapproved=unapproved(intake.inputs.values_list("source", flat=True).distinct()),
    )
