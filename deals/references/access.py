from assessor.markets.access import Right, reports_for
from assessor.markets.locks import with_readers
from assessor.people.models import User
from assessor.refusals import Forbidden


def may_key(user: User) -> bool:
    """Reference prices are shared between reports, so a grant for any of them will do."""
    return reports_for(user, Right.ASSESS).exists()


def require_keyer(user: User) -> None:
    if not may_key(user):
        raise Forbidden("not_assessor", "Only an editor with a grant for a report can key in reference prices.")


def require_decider(user: User, family: str) -> None:
    """A supervisor of a report that reads the series, or of any report if none does."""
    supervised, readers = reports_for(user, Right.SUPERVISE), with_readers([family])
    if not (supervised.filter(markets__in=readers) if readers.exists() else supervised).exists():
        raise Forbidden("not_supervisor", f"Only a supervisor of a report that reads {family} can decide this.")
