from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from assessor.markets.access import Right, markets_for
from assessor.people.access import SignedIn, require_role
from assessor.web.forms import posted, refusals_flashed, refusals_on, step_data, typed
from assessor.web.pages import go_back, page_of
from publishing.journal import actions, queries
from publishing.journal.forms import EntryForm, Filters
from publishing.journal.kinds import SHAPES, Kind


def journal(request: SignedIn) -> HttpResponse:
    user, form = request.user, Filters(request.GET)
    found = queries.listed(user, **form.wanted()) if form.is_valid() else queries.visible(user).none()
    chosen = form.cleaned_data.get("kind", "")
    offered = [chosen] if chosen else [Kind.MINUTES, Kind.FEEDBACK]
    context = {
        "page": page_of(request, found, 50),
        "form": form,
        "kinds": Kind.choices,
        "chosen": chosen,
        "offered": {
            kind: SHAPES[kind] for kind in offered if kind != Kind.ACTION and user.role in SHAPES[kind].writers
        },
    }
    return render(request, "journal/journal.html", context)


def write(request: SignedIn, kind: str) -> HttpResponse:
    if kind not in SHAPES or kind == Kind.ACTION:
        raise Http404
    user, shape = request.user, SHAPES[kind]
    require_role(user, *shape.writers)
    start: dict[str, object] = {name: code for name in ("report", "market") if (code := request.GET.get(name))}
    if kind == Kind.GUIDE and "market" in start:
        market = get_object_or_404(markets_for(user, Right.DESK), code=start["market"])
        if guide := queries.guides(market).first():
            start |= {"text": guide.text, "replaces": guide.version}
    form = EntryForm(posted(request), kind, user, initial=start)
    if form.is_valid():
        with refusals_on(form):
            return redirect(actions.write(kind, **form.cleaned_data, by=user).url)
    page = {
        "title": shape.invitation,
        "lead": "For the desk only. An entry is sealed, and cannot be edited.",
        "button": "Save",
        "back": reverse("journal", query={"kind": kind}),
    }
    return render(request, "web/form_page.html", {"form": form, **page})


def entry(request: SignedIn, pk: int) -> HttpResponse:
    user, step = request.user, request.POST.get("step")
    visible = queries.visible(user)
    found = get_object_or_404(visible, pk=pk)
    form = EntryForm(step_data(request, "action"), Kind.ACTION, user)
    if form.is_valid():
        with refusals_on(form):
            actions.write(Kind.ACTION, minutes=found, **form.cleaned_data, by=user)
            return redirect(found.url)
    if step in ("close", "strike"):
        with refusals_flashed(request):
            actions.close(found, note=typed(request, "note"), in_error=step == "strike", by=user)
            messages.success(request, "Struck it out." if step == "strike" else "Closed it.")
        return go_back(request, found.url)
    is_open = not hasattr(found, "closing")
    context = {
        "entry": found,
        "labels": found.shape.labels,
        "attendees": queries.colleagues().filter(pk__in=found.attendees),
        "actions": visible.filter(minutes=found).order_by("pk"),
        "versions": queries.guides(found.market) if found.version and found.market else [],
        "form": form,
        "writes": is_open and user.role in found.shape.writers,
        "closes": is_open and actions.may_close(found, user),
        "strikes": is_open and actions.may_strike(found, user),
    }
    return render(request, "journal/entry.html", context)
