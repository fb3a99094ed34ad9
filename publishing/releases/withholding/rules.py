"""Which of a day's inputs are secret, and which published figures would give one away."""

import re
from collections.abc import Iterator, Mapping, Sequence

from assessor.engine.inputs import Flag, Kind
from assessor.engine.methodology import Methodology
from assessor.engine.results import Fate, Result, Treatment
from assessor.engine.schema.methods import Close, Range, ThinRange, Weighted
from deals.log.models import Input
from deals.sources.models import Source
from publishing.assessments.evidence import Working

SECRET_FLAGS = [Flag.CONFIDENTIAL, Flag.NOT_FOR_PUBLICATION]
WITHHELD = "The number, sizes and prices of the deals are withheld to protect a confidential report."

# Statements are signed and replay to the letter, so these forms of `assessor/engine/statement.py` cannot change.
_OF_DEALS = re.compile(r"(?<=\. )\d[\d,]* deals?(?: for |; ).*?\.(?= [A-Z0-9]|$)")
_MIXED_SHARES = re.compile(r" Inputs used: [^.]*,[^.]*\.")
_AVERAGE_IS_MEAN = "so the weighted average is the mean."


def secrets_in(workings: Sequence[Working]) -> list[set[str]]:
    """For each, the ids of the inputs that are confidential, have become so since, or report the same trade as one."""
    rows = [standing.input for working in workings for standing in working.evidence.inputs]
    sources = set(Source.objects.filter(confidential=True).values_list("pk", flat=True))
    flagged = Input.objects.filter(first__in={row.key for row in rows}, flags__overlap=SECRET_FLAGS)
    keys = set(flagged.values_list("first", flat=True))
    keys |= {row.key for row in rows if row.source_id in sources or not set(SECRET_FLAGS).isdisjoint(row.flags)}
    return [_secrets(working, keys) for working in workings]


def _secrets(working: Working, keys: set[int]) -> set[str]:
    rows = {id: each.input for id, each in working.standings.items()}
    found = {id for id, each in working.standings.items() if each.input.key in keys or each.source_confidential}
    found |= {each.duplicate_of for each in working.outcome.treatments if each.duplicate_of and each.input in found}
    # Another source's report of the same trade would give a secret away, whatever screening made of the two.
    trades = {_trade(row) for id, row in rows.items() if id in found and row.buyer_id and row.seller_id}
    return found | {id for id, row in rows.items() if _trade(row) in trades}


def _trade(row: Input) -> tuple[object, ...]:
    return row.kind, row.buyer_id, row.seller_id, row.price


def blends_inputs(rules: Methodology) -> bool:
    """Whether the price itself is a mean of inputs, so that the open ones would give away the rest."""
    return not isinstance(rules.method, Range | ThinRange | Close)


def giveaways(working: Working, secrets: set[str]) -> dict[str, dict[str, str]]:
    """By symbol: each field that subscribers must not get as it was signed, and any words that they get instead."""
    return {result.symbol: dict(_giveaways(working, result, secrets)) for result in working.outcome.results}


def _giveaways(working: Working, result: Result, secrets: set[str]) -> Iterator[tuple[str, str]]:
    own = [each for each in working.outcome.treatments if each.period == result.period and each.fate != Fate.EXCLUDED]
    if secrets.isdisjoint(each.input for each in own):
        return
    deals = [each for each in own if _is_outright_deal(working, each)]
    quotes = [each for each in own if each.input in secrets and not _is_outright_deal(working, each)]
    has_secret_deal = any(each.input in secrets for each in deals)
    was_keyed = any(each.period == result.period and each.last is not None for each in working.evidence.adjustments)
    may_set_last = (deals and deals[-1].input in secrets) or any(each.fate == Fate.USED for each in quotes)
    if result.last is not None and (may_set_last or was_keyed):
        yield "last", ""
    if _quotes_any(result.measures, quotes):
        yield "measures", ""
    if not has_secret_deal:
        return
    is_mean = isinstance(working.evidence.methodology.rules.method, Weighted) or _AVERAGE_IS_MEAN in result.statement
    if result.weighted_average is not None and not is_mean:
        yield "weighted_average", ""
    if (discreet := _MIXED_SHARES.sub("", _OF_DEALS.sub(WITHHELD, result.statement, count=1))) != result.statement:
        yield "statement", discreet


def _is_outright_deal(working: Working, treatment: Treatment) -> bool:
    terms = working.standings[treatment.input].input.terms
    return terms.kind is Kind.DEAL and not terms.spread_period


def _quotes_any(measures: Mapping[str, object], quotes: Sequence[Treatment]) -> bool:
    return any(each.value is not None and each.value in measures.values() for each in quotes)
