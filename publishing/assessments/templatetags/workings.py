"""A working's inputs in words, made ready in one pass: a template's filters are slow over hundreds of rows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from django import template
from django.urls import reverse
from django.utils.text import capfirst

from assessor.engine.inputs import Pricing
from assessor.engine.methodology import Methodology
from assessor.engine.results import Fate, Result
from assessor.web.templatetags.desk import BLANK, aligned, clock, day, figure, signed, state
from deals.log.models import Input
from publishing.assessments.display import InputLine, Shown
from publishing.assessments.reviews import Review
from publishing.assessments.views.labels import labels_in

register = template.Library()
register.simple_tag(labels_in)


@dataclass(frozen=True)
class TermsText:
    price: str
    basis: str  # what the price is over, where that is not the market's way
    volume: str
    parties: str
    source: str  # with the flags


@dataclass(frozen=True)
class InputText:
    key: str
    url: str
    name: str
    time: str
    when: str  # its date, or until when it stood
    delivery: str
    terms: TermsText
    states: list[str]
    is_excluded: bool
    why: str
    attach_url: str  # if it lacks evidence
    without: str  # the period's range with this input left out, if that was worked out


@register.simple_tag
def terms_text(row: Input, rules: Methodology | None, labels: Mapping[str, str] | None = None) -> TermsText:
    words, over = labels or {}, bool(rules and rules.over)
    is_signed = row.pricing == Pricing.DIFFERENTIAL or row.spread_period or (over and row.pricing != Pricing.FIXED)
    if row.against:
        basis = f"over {words.get(row.against, row.against)}"
    elif row.spread_period:
        basis = f"less {words.get(row.spread_period, row.spread_period)}"
    else:
        basis = "" if rules and row.pricing == rules.quoted else row.pricing
    unit = "" if rules and row.unit == rules.volume_unit else row.unit
    return TermsText(
        price=aligned(signed(row.price) if is_signed else figure(row.price)),
        basis=basis,
        volume=f"{figure(row.volume)} {unit}".strip(),
        parties=f"{row.buyer or BLANK} / {row.seller or BLANK}" if row.buyer or row.seller else "Not named",
        source=" · ".join([str(row.source), *row.flags]),
    )


@register.simple_tag
def inputs_text(
    shown: Shown, labels: Mapping[str, str], review: Review | None, without: Mapping[int, Result] | None
) -> list[InputText]:
    bare = {row.key for row in review.unevidenced} if review else set()
    input_url, attach_url = _addresses("input"), _addresses("attach")
    rules, others, has_periods = shown.rules, without or {}, shown.has_periods

    def text(line: InputLine) -> InputText:
        row, treatment = line.row, line.treatment
        period = labels.get(treatment.period, treatment.period) if has_periods else ""
        rule = f"{treatment.rule}: " if treatment.rule and not line.is_late else ""
        return InputText(
            key=str(row.key),
            url=input_url(row.key),
            name=capfirst(str(row)),
            time=clock(row.time, rules.tz),
            when=day(row.trade_date) if shown.spans_days else f"to {clock(row.until, rules.tz)}" if row.until else "",
            delivery=f"{period} {row.change if row.first_id else ''}".strip(),
            terms=terms_text(row, rules, labels),
            states=_states(line),
            is_excluded=treatment.fate is Fate.EXCLUDED,
            why="" if treatment.fate is Fate.USED else rule + treatment.detail,
            attach_url=attach_url(row.key) if row.key in bare else "",
            without=quoted(others[row.key]) if row.key in others else "",
        )

    return [text(line) for line in shown.inputs]


@register.filter
def quoted(result: Result) -> str:
    """Its range, in the way the market is quoted."""
    if result.differential_low is not None:
        ends = signed(result.differential_low), signed(result.differential_high)
    elif result.low is not None:
        ends = figure(result.low), figure(result.high)
    else:
        return "no price"
    return " to ".join(dict.fromkeys(ends))


@register.simple_tag
def label_of(period: str, labels: Mapping[str, str] | None) -> str:
    return (labels or {}).get(period, period)


def _addresses(name: str) -> Callable[[int], str]:
    before, _, after = reverse(name, args=[0]).rpartition("0")
    return lambda key: f"{before}{key}{after}"


def _states(line: InputLine) -> list[str]:
    states = [state("late" if line.is_late else line.treatment.fate)]
    states += [state("admitted")] if line.standing.admitted else []
    return states + ([state("ruling to decide", "warn")] if line.standing.undecided else [])
