"""Asking for a pack, making it, and taking it away."""

import logging
import secrets
from collections.abc import Sequence
from datetime import date

from django.db import OperationalError
from django.db.models import BinaryField, CharField, F, Func, Min, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from assessor import clock
from assessor.audit import archive, trail
from assessor.audit.trail import action
from assessor.audit.turns import turn
from assessor.canonical import plain
from assessor.engine.wording import counted
from assessor.markets.rulebook import written
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid, Refusal
from publishing.compliance.models import Pack
from publishing.compliance.packs.gathering import versions_behind
from publishing.compliance.packs.writing import pack_file
from publishing.compliance.verification.run import one_moment
from publishing.releases.models import Price
from publishing.releases.queries import feed_head

MOST_PRICES = 5000
MOST_ASSESSMENTS = 250  # in a sample of whole ones, however many prices they have

log = logging.getLogger(__name__)


def packs(user: User) -> QuerySet[Pack]:
    require_role(user, *OVERSIGHT)
    return Pack.objects.select_related("by", "file").order_by("-pk")


@action
def ask(
    *,
    first: date,
    last: date,
    symbols: Sequence[str] = (),
    report: str = "",
    sample: int | None = None,
    seed: str = "",
    whole: bool = False,
    masked: bool = False,
    by: User,
) -> Pack:
    """Every revision of these dates' prices, or a random sample of them. A market's code stands for its symbols.

    With `whole`, the sample is of assessments, each with all its prices.
    """
    require_role(by, *OVERSIGHT)
    if whole and not 0 < (sample or 0) <= MOST_ASSESSMENTS:
        raise Invalid(sample=f"Say how many whole assessments to draw, up to {MOST_ASSESSMENTS}.")
    head = feed_head()
    found = Price.objects.filter(date__range=(first, last), position__lte=head).order_by("symbol", "date", "position")
    found = found.filter(Q(symbol__in=symbols) | Q(market__code__in=symbols)) if symbols else found
    found = found.filter(market__report__code=report) if report else found
    if unknown := [it for it in symbols if not found.filter(Q(symbol=it) | Q(market__code=it)).exists()]:
        raise Invalid(symbols=f"No price of {', '.join(unknown)} was published for those dates.")
    selection = {"from": first, "to": last, "symbols": list(symbols), "report": report, "feed_position": head}
    when = written(first) if first == last else f"{written(first)} to {written(last)}"
    described = f"{', '.join(symbols) or report or 'All markets'}, {when}."
    if sample:
        seed, draw = seed or secrets.token_hex(8), _draw_assessments if whole else _draw_prices
        population, found = draw(found, sample, seed)
        selection |= {"sample": sample, "seed": seed, "population": population} | ({"whole": True} if whole else {})
        drawn = counted(min(sample, population), "whole assessment") if whole else f"{min(sample, population):,}"
        described += f" A random sample of {drawn} out of {population:,}, by the seed {seed}."
    prices = list(found.values_list("pk", flat=True)[: None if whole else MOST_PRICES + 1])
    if not prices:
        raise Invalid(to="No price was published for those dates.")
    if len(prices) > MOST_PRICES and not whole:
        raise Invalid(to=f"A pack holds at most {MOST_PRICES:,} prices. Narrow it, or take a sample.")
    versions_behind(prices)
    pack = Pack.objects.create(
        selection=plain(selection), described=described, prices=prices, masked=masked, by=by, at=clock.now()
    )
    asked = selection | {"prices": prices, "masked": masked}
    summary = f"Asked for {pack}, of {counted(len(prices), 'price')}: {described}"
    trail.enter("evidence.asked", summary, by=by, about=[pack], after=asked)
    return pack


def _draw_prices(found: QuerySet[Price], size: int, seed: str) -> tuple[int, QuerySet[Price]]:
    """How many there were to draw from, and those drawn."""
    return found.count(), found.order_by(_lot(seed, F("position")))[:size]


def _draw_assessments(found: QuerySet[Price], size: int, seed: str) -> tuple[int, QuerySet[Price]]:
    """Each has one lot, however many prices it has. Loaded history was not assessed here, so it has none."""
    its = "approval__version__assessment"
    assessed = found.filter(approval__version__intake=None).order_by().values(its)
    lots = Price.objects.filter(**{f"{its}__in": assessed}).values(its).annotate(lot=_lot(seed, Min("position")))
    drawn = [row[its] for row in lots.order_by("lot")[:size]]
    return assessed.distinct().count(), Price.objects.filter(**{f"{its}__in": drawn}).order_by("position")


def _lot(seed: str, position: F | Min) -> Func:
    """PostgreSQL's own SHA-256. Django's needs an extension."""
    text = Concat(Value(f"{seed} "), Cast(position, CharField()))
    return Func(text, template="sha256(convert_to(%(expressions)s, 'UTF8'))", output_field=BinaryField())


def make_next() -> None:
    waiting = Pack.objects.filter(file=None, problem="")
    if not waiting.exists():
        return
    with turn("packs") as is_ours:
        if is_ours and (pack := waiting.order_by("pk").first()):
            _make(pack)


def _make(pack: Pack) -> None:
    try:
        with one_moment():
            content = pack_file(pack)
    except OperationalError:
        raise  # the next sweep tries again
    except Exception as error:
        log.exception("The %s could not be made.", pack)
        pack.problem = error.message if isinstance(error, Refusal) else "A record cannot be read. Verify the desk."
        pack.save(update_fields=["problem"])
    else:
        _keep(pack, content)


@action
def _keep(pack: Pack, content: bytes) -> None:
    pack.file = archive.keep(content, f"evidence-pack-{pack.pk}.zip")
    pack.save(update_fields=["file"])
    trail.enter("evidence.packed", f"Made {pack}", by=None, about=[pack], after={"sha256": pack.file.sha256})


def download(pack: Pack, *, by: User) -> HttpResponse:
    if pack.file is None:
        raise Conflict("not_ready", pack.problem or "The pack is still being made.")
    headers = {"Content-Disposition": content_disposition_header(True, pack.file.name)}
    response = HttpResponse(archive.read(pack.file), content_type="application/zip", headers=headers)
    trail.witness("evidence.exported", f"Downloaded {pack}", by=by, about=[pack])
    return response
