from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessor import clock
from assessor.people.access import SignedIn, require_role
from assessor.web.forms import posted, refusals_flashed, refusals_on
from deals.messages.mailboxes import actions, queries
from deals.messages.mailboxes.forms import MailboxForm

OVERDUE = timedelta(minutes=10)


def mailboxes(request: SignedIn) -> HttpResponse:
    found = queries.mailboxes(user := request.user)
    form = MailboxForm(posted(request), user)
    if form.is_bound:
        require_role(user, *queries.KEEPERS)
    if form.is_valid():
        with refusals_on(form):
            actions.add_mailbox(**form.cleaned_data, by=user)
            messages.success(request, "Added. Look here in a minute to see how its first poll went.")
            return redirect("mailboxes")
    kept = set(queries.reports_kept_by(user))
    context = {
        "rows": [(each, kept.issuperset(each.reports.all())) for each in found],
        "form": form if user.role in queries.KEEPERS else None,
        "overdue": clock.now() - OVERDUE,
    }
    return render(request, "mailboxes/mailboxes.html", context)


@require_POST
def change_password(request: SignedIn, pk: int) -> HttpResponse:
    mailbox = get_object_or_404(queries.mailboxes(request.user), pk=pk)
    with refusals_flashed(request):
        actions.change_password(mailbox, request.POST.get("password", ""), by=request.user)
        messages.success(request, "The next poll uses the new password.")
    return redirect("mailboxes")


@require_POST
def remove(request: SignedIn, pk: int) -> HttpResponse:
    actions.remove_mailbox(get_object_or_404(queries.mailboxes(request.user), pk=pk), by=request.user)
    messages.success(request, "The mailbox is no longer polled. What it brought stays.")
    return redirect("mailboxes")
