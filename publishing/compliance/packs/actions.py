"""Asking for a pack, making it, and taking it away."""

import logging
import secrets
from collections.abc import Sequence
from datetime import date

from django.db import OperationalError
from django.db.models import BinaryField, CharField, Func, Q, QuerySet, Value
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
    masked: bool = False,
    by: User,
) -> Pack:
    """Every revision of these dates' prices, or a random sample of them. A market's code stands for its symbols."""
    require_role(by, *OVERSIGHT)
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
        seed, population = seed or secrets.token_hex(8), found.count()
        selection |= {"sample": sample, "seed": seed, "population": population}
        described += f" A random sample of {min(sample, population):,} out of {population:,}, by the seed {seed}."
        found = found.order_by(_lot(Concat(Value(f"{seed} "), Cast("position", CharField()))))[:sample]
    prices = list(found.values_list("pk", flat=True)[: MOST_PRICES + 1])
    if not prices:
        raise Invalid(to="No price was published for those dates.")
    if len(prices) > MOST_PRICES:
        raise Invalid(to=f"A pack holds at most {MOST_PRICES:,} prices. Narrow it, or take a sample.")
    versions_behind(prices)
    pack = Pack.objects.create(
        selection=plain(selection), described=described, prices=prices, masked=masked, by=by, at=clock.now()
    )
    asked = selection | {"prices": prices, "masked": masked}
    summary = f"Asked for {pack}, of {counted(len(prices), 'price')}: {described}"
    trail.enter("evidence.asked", summary, by=by, about=[pack], after=asked)
    return pack


def _lot(text: Func) -> Func:
    """PostgreSQL's own SHA-256. Django's needs an extension."""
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
