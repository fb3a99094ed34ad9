"""The entry line, on the blotter and on a market's page, and amending what was logged."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessor import canonical
from assessor.engine.inputs import Channel, Kind
from assessor.markets.access import Right, may
from assessor.markets.rulebook import MarketDay, Rulebook, written
from assessor.people.access import EDITORIAL, SignedIn, require_role
from assessor.refusals import Conflict, Refusal
from assessor.web.forms import posted, refusals_on, typed
from deals.log import actions as log
from deals.log import queries as logged
from deals.log.forms import AmendForm, EntryForm
from deals.log.two_way import TwoWayForm, log_two_way
from deals.log.views import revision_seen
from deals.messages.line.names import names_for
from deals.messages.line.reading import day_meant, read_typed
from deals.messages.reader import Question
from deals.messages.reader.entry import as_two_way
from deals.messages.reader.shorthand import read_line
from publishing.assessments.plausibility import doubt
from publishing.assessments.views.labels import labels_of
from publishing.assessments.views.showing import changed, is_htmx

KEPT_FOR_THE_NEXT = ("kind", "period")
KEPT_IN_ANY_MARKET = ("source", "channel")
CARRIED_LINE, CARRIED_ANSWERS = "line", "line-answers"
SEVERAL = "This line holds {} inputs. Type one at a time, or paste it into the inbox."
NO_MARKET = "Start the line with one of your markets, such as “usgc unl”."


@dataclass(frozen=True)
class Entry:
    """What `assessments/entry.html` shows under the line."""

    day: MarketDay | None = None
    form: EntryForm | None = None
    line: str = ""
    unknown: tuple[str, ...] = ()
    logged: log.Logged | None = None
    delivery: str = ""  # of what was logged
    problem: str = ""
    offer: log.Logged | None = None  # of a two-way quote, whose bid is `logged`
    question: Question | None = None
    asked_with: Mapping[str, str] = field(default_factory=dict)  # what is posted again with its answer
    answers: Mapping[str, str] = field(default_factory=dict)


@require_POST
def line(request: SignedIn) -> HttpResponse:
    """Shows what a line says, and logs nothing. Without htmx, it does so on the page of the line's market."""
    require_role(request.user, *EDITORIAL)
    text = typed(request, "line")
    try:
        entry = _read(request, text, typed(request, "market"), _posted_date(request), _posted_answers(request))
    except Refusal as refusal:
        entry = Entry(problem=refusal.message)
    if is_htmx(request):
        return shown(request, entry)
    if entry.question:
        return render(request, "assessments/line_question.html", {"entry": entry})
    if entry.day is None:
        messages.error(request, f"{entry.problem} You typed “{text}”." if text else entry.problem)
        return redirect(reverse("desk"))
    request.session[CARRIED_LINE] = text  # names do not belong in an address
    request.session[CARRIED_ANSWERS] = entry.answers
    return redirect(entry.day.url)


def shown(request: SignedIn, entry: Entry) -> HttpResponse:
    response = render(request, "assessments/entry.html", {"entry": entry, "form": entry.form})
    return changed(response) if entry.logged else response


def carried(request: SignedIn, day: MarketDay) -> Entry | None:
    """The line that led to this page, if one did."""
    text, answers = request.session.pop(CARRIED_LINE, None), request.session.pop(CARRIED_ANSWERS, {})
    return None if text is None else _read(request, text, day.market.code, day.date, answers)


def entered(request: SignedIn, day: MarketDay) -> Entry:
    """Logs the posted fields. If they name another market, they are shown again in its terms first."""
    form = _form(day, request.POST)
    if (code := typed(request, "code")) and code.upper() != day.market.code:
        return _moved(request, day, form, code)
    if not (_is_sound(day, form) and (done := _log(request, form))):
        return Entry(day, form)
    request.session[f"entry:{day.market}"] = {name: form.data.get(name, "") for name in KEPT_FOR_THE_NEXT}
    request.session["entry"] = {name: form.data.get(name, "") for name in KEPT_IN_ANY_MARKET}
    following = None if form.cleaned_data["way"] else _blank(request, day)
    first, *offer = done
    delivery = form.labels.get(first.input.period, "") if first.input.period else ""
    return Entry(day, following, logged=first, offer=next(iter(offer), None), delivery=delivery)


def _posted_date(request: SignedIn) -> date | None:
    try:
        found = date.fromisoformat(typed(request, "date"))
    except ValueError:
        return None
    return found if 1900 < found.year < 2100 else None


def _posted_answers(request: SignedIn) -> dict[str, str]:
    return {name.removeprefix("answer-"): typed(request, name) for name in request.POST if name.startswith("answer-")}


def _read(request: SignedIn, text: str, market: str, on: date | None, answers: Mapping[str, str]) -> Entry:
    """`market`, its posted period and `on` are the cursor's. Of what is remembered, a line takes only its source."""
    reading = read_typed(text, by=request.user, market=market, on=on, answers=answers)
    if reading.questions:
        question = reading.questions[0]
        again = {"line": text} | {name: typed(request, name) for name in ("market", "period", "date")}
        again |= {f"answer-{name}": value for name, value in answers.items() if name != question.field}
        return Entry(line=text, question=question, asked_with=again)
    read = reading.single if len(reading.inputs) == 1 else as_two_way(reading.inputs)
    if read is None:
        return Entry(line=text, problem=SEVERAL.format(len(reading.inputs)))
    day = _day_of(request, read.market, market, on)
    period = {"period": each} if read.market == market and (each := typed(request, "period")) else {}
    if not text:
        return Entry(day, _blank(request, day, **period))
    usual = {"key": uuid4().hex, "way": "line", "kind": Kind.DEAL.value, "channel": Channel.PHONE.value}
    form = _checked(day, usual | _remembered(request) | period | read.unregistered | read.fields)
    return Entry(day, form, text, tuple(read.unexplained), answers=answers)


def _moved(request: SignedIn, day: MarketDay, form: EntryForm, code: str) -> Entry:
    with refusals_on(form):
        read = read_line(code, names_for(request.user))
        if not read.market or read.unknown:
            raise Conflict("no_market", f"“{code}” is not one of your markets.")
        other = _day_of(request, read.market, day.market.code, day.date)
        data = request.POST.dict() | {"flags": request.POST.getlist("flags"), "meant": ""}
        return Entry(other, _checked(other, data))
    return Entry(day, form)


def _day_of(request: SignedIn, code: str, cursor: str, on: date | None) -> MarketDay:
    if day := day_meant(code, by=request.user, cursor=cursor, on=on):
        return day
    raise Conflict("no_market", NO_MARKET)


def _form(day: MarketDay, data: Any, initial: dict[str, Any] | None = None) -> EntryForm:
    rulebook = Rulebook([day.market])
    rules = rulebook.rules_on(day.market, day.date)
    if rules is None:
        raise Conflict("no_methodology", f"{day.market} has no approved methodology for {written(day.date)}.")
    if not rules.takes_inputs:
        instead = f"Log it in {rules.log_market}." if rules.log_market else "It is worked out from other prices."
        raise Conflict("no_log", f"{day.market} has no deal log of its own. {instead}")
    form = TwoWayForm if data and "offer" in data else EntryForm
    return form(data, rules, day.date, labels=labels_of(rules, day.date, rulebook.almanac_on(day)), initial=initial)


def _remembered(request: SignedIn) -> dict[str, Any]:
    kept = request.session.get("entry", {})
    return {name: kept[name] for name in KEPT_IN_ANY_MARKET if name in kept}


def _blank(request: SignedIn, day: MarketDay, **chosen: str) -> EntryForm:
    kept = request.session.get(f"entry:{day.market}", {})
    form = _form(
        day, None, {name: kept[name] for name in KEPT_FOR_THE_NEXT if name in kept} | _remembered(request) | chosen
    )
    if len(form.rules.period_codes) == 1:
        form.fields.pop("period", None)
    return form


def _checked(day: MarketDay, data: dict[str, Any]) -> EntryForm:
    """Filled in, and with any question about the price already put."""
    form = _form(day, data | {"code": day.market.code})
    if form.rules.period_codes == (data.get("period"),):
        form.fields.pop("period", None)
    _is_sound(day, form)
    return form


def _is_sound(day: MarketDay, form: EntryForm) -> bool:
    """An unregistered party does not put off the question about the price."""
    if form.errors.keys() - {each.name for each in form.unregistered()}:
        return False
    terms = {"price": form.reported().terms}
    if isinstance(form, TwoWayForm):
        terms["offer"] = form.offered().terms
    questions = {name: doubt(day, each, plus=form.has_plus(name)) for name, each in terms.items()}
    return form.confirms(questions) and form.is_valid()


def _log(request: SignedIn, form: EntryForm) -> tuple[log.Logged, ...]:
    with refusals_on(form):
        form.register_parties(by=request.user)
        sent = canonical.digest({name: request.POST.getlist(name) for name in form.base_fields})
        if isinstance(form, TwoWayForm):
            return log_two_way(form.reported(), form.offered(), by=request.user, key=sent)
        return (log.log_input(form.reported(), by=request.user, request=log.Request(sent, sent)),)
    return ()


def amend(request: SignedIn, key: int) -> HttpResponse:
    row = revision_seen(logged.history(request.user, key), request.POST.get("revision"))
    if not may(request.user, Right.ASSESS, row.market.report):
        raise Http404
    rules, almanac = logged.rules_of(row), Rulebook([row.market]).almanac_on(MarketDay(row.market, row.day))
    form = AmendForm(posted(request), rules, row, labels=labels_of(rules, row.day, almanac))
    if form.is_valid() and form.confirms(_about_amendment(form)):
        with refusals_on(form):
            form.register_parties(by=request.user)
            log.amend(row, form.reported(), reason=form.cleaned_data["reason"], by=request.user)
            messages.success(request, f"Amended the {row}.")
            return redirect("input", key)
    return render(request, "log/amend.html", {"row": row, "form": form})


def _about_amendment(form: AmendForm) -> dict[str, str]:
    if not form.changes_price():
        return {}
    day, terms = MarketDay(form.row.market, form.row.day), form.reported().terms
    return {"price": doubt(day, terms, plus=form.has_plus("price"), without=str(form.row.key))}
