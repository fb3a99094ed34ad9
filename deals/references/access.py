from assessor.markets.access import Right, reports_for
from assessor.people.models import User
from assessor.refusals import Forbidden


def require_keyer(user: User) -> None:
    """Reference prices are shared between reports, so a grant for any of them will do."""
    if not reports_for(user, Right.ASSESS).exists():
        raise Forbidden("not_assessor", "Only an editor with a grant for a report can key in reference prices.")
