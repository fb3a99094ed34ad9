"""A person's list of their own markets. Like a watch list it is a preference, and is not on the trail."""

from assessor.markets.access import Right, markets_for
from assessor.people.models import User
from assessor.refusals import Invalid
from publishing.blotter.models import OwnMarket


def codes_of(user: User) -> list[str]:
    own = OwnMarket.objects.filter(user=user).values("market")
    return list(markets_for(user, Right.DESK).filter(pk__in=own).values_list("code", flat=True))


def mark(codes: list[str], *, is_own: bool, by: User) -> None:
    markets = markets_for(by, Right.DESK).in_bulk(codes, field_name="code")
    if unknown := [code for code in codes if code not in markets]:
        raise Invalid(market=f'"{unknown[0]}" is not one of your markets.')
    if is_own:
        OwnMarket.objects.bulk_create(
            [OwnMarket(user=by, market=each) for each in markets.values()], ignore_conflicts=True
        )
    else:
        OwnMarket.objects.filter(user=by, market__in=markets.values()).delete()
