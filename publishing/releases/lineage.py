"""What a published price comes from, and what depends on it."""

from dataclasses import dataclass

from assessor.people.models import User
from deals.references.models import ReferencePrice
from publishing.assessments.models import Reading
from publishing.releases import queries
from publishing.releases.models import Price

MOST_LISTED = 60


@dataclass(frozen=True)
class Lineage:
    """By assessment: a market's periods are worked out together. Only prices that the person may see are listed."""

    prices: list[Price]
    references: list[ReferencePrice]
    dependents: list[Price]


def lineage(price: Price, user: User) -> Lineage:
    visible = queries.visible(user).select_related("market")
    read = Reading.objects.filter(version=price.approval.version_id)
    readers = Reading.objects.filter(
        result__symbol=price.symbol, result__date=price.date, result__edition=price.edition
    )
    assessments = readers.filter(version__current_of__isnull=False).values("version__assessment")
    dependents = queries.latest(visible.filter(approval__version__assessment__in=assessments))
    wanted = set(read.filter(result__isnull=False).values_list("result__symbol", "result__date", "result__edition"))
    then = visible.filter(
        symbol__in={key[0] for key in wanted}, date__in={key[1] for key in wanted}, release__lte=price.release_id
    )
    as_read = {(each.symbol, each.date, each.edition): each for each in then.order_by("-date", "symbol", "revision")}
    return Lineage(
        prices=[each for key, each in as_read.items() if key in wanted][:MOST_LISTED],
        references=list(
            ReferencePrice.objects.filter(readings__in=read).select_related("series").order_by("-date")[:MOST_LISTED]
        ),
        dependents=list(dependents.order_by("date", "symbol")[:MOST_LISTED]),
    )
