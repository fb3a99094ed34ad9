"""An input in one line, for the queue and for search."""

from assessor.web.templatetags.desk import figure, signed
from deals.log.models import Input


def terms(row: Input) -> str:
    """Its period, price, volume and flags, then the buyer and seller, then the source."""
    price = signed(row.price) if row.pricing == "differential" or row.spread_period else figure(row.price)
    basis = f"over {row.against}" if row.against else f"less {row.spread_period}" if row.spread_period else row.pricing
    volume = f"volume {figure(row.volume)} {row.unit}".strip() if row.volume is not None else ""
    struck = ", ".join(filter(None, [row.period, f"{price} {basis}".strip(), volume, *row.flags]))
    parties = f"{row.buyer or 'not named'} / {row.seller or 'not named'}" if row.buyer or row.seller else ""
    return " · ".join(filter(None, [struck, parties, f"from {row.source}"]))
