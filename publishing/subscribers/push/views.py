from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor.markets.access import Right, reports_for
from assessor.people.access import SignedIn, require_role
from assessor.people.models import Role
from assessor.web.forms import refusals_flashed, refusals_on, step_data
from assessor.web.pages import go_back, page_of
from publishing.subscribers.push import actions, queries


class WebhookForm(forms.Form):
    url = forms.CharField(label="Address", max_length=500, widget=forms.URLInput({"placeholder": "https://"}))


def delivery(request: SignedIn) -> HttpResponse:
    require_role(user := request.user, Role.SUBSCRIBER)
    form, added = WebhookForm(step_data(request, "webhook")), None
    if form.is_valid():
        with refusals_on(form):
            added, form = actions.add_webhook(form.cleaned_data["url"], by=user), WebhookForm()
    if asked := step_data(request, "mail"):
        with refusals_flashed(request):
            codes = {way: [each for each in asked.getlist(way) if "\0" not in each] for way in ("prices", "files")}
            actions.choose_mail(**codes, by=user)
            messages.success(request, "Saved. It holds from the next release.")
        return redirect("delivery")
    context = {
        "reports": reports_for(user, Right.PRICES),
        "chosen": queries.mail_chosen(user),
        "hooks": queries.webhooks(user),
        "form": form,
        "added": added,
    }
    return render(request, "subscribers/delivery.html", context)


def deliveries(request: SignedIn) -> HttpResponse:
    state = request.GET.get("state", "")
    context = {
        "page": page_of(request, queries.deliveries(request.user, state), 50),
        "states": list(queries.STATES),
        "chosen": state,
        "hooks": queries.webhooks(request.user),
    }
    return render(request, "subscribers/deliveries.html", context)


@require_POST
def send_again(request: SignedIn, pk: int) -> HttpResponse:
    actions.send_again(get_object_or_404(queries.deliveries(request.user), pk=pk), by=request.user)
    messages.success(request, "It is on its way again.")
    return go_back(request, reverse("deliveries"))


@require_POST
def remove_webhook(request: SignedIn, pk: int) -> HttpResponse:
    actions.remove_webhook(get_object_or_404(queries.webhooks(request.user), pk=pk), by=request.user)
    messages.success(request, "The webhook gets nothing more.")
    return go_back(request, reverse("deliveries"))


@require_POST
def try_webhook(request: SignedIn, pk: int) -> HttpResponse:
    actions.try_webhook(get_object_or_404(queries.webhooks(request.user), pk=pk), by=request.user)
    messages.success(request, "A test is on its way.")
    return redirect("deliveries")
