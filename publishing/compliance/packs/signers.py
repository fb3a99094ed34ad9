"""What a pack says of changes to its signers' accounts. The pack's signature covers it, and no replay can."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from assessor import clock
from assessor.audit.names.history import as_recorded, things_at
from assessor.people import history
from assessor.web.templatetags.desk import moment
from publishing.assessments.models import Approval, Version
from publishing.compliance.packs.contents import Contents
from publishing.compliance.provenance.signers import Signers

KEY = "signers"  # in pack.json. Older packs lack it


def gathered(versions: Iterable[Version], masked: bool) -> dict[int, dict[str, Any]]:
    """By version, for those whose signers' access had just changed."""
    masks = {each.username: f"Person {each.pk}" for each in things_at(history.staff(), clock.now())} if masked else {}

    def named(username: str) -> str:
        return masks.get(username, username)

    signers, found = Signers(), {}
    approvals = Approval.objects.filter(version__in=versions).order_by("pk")
    for approval in as_recorded(approvals.select_related("version__submission", "version__assessment")):
        if (check := signers.check(approval)).changes:
            changes = [
                {
                    "position": each.entry.position,
                    "at": each.entry.at,
                    "person": each.person and named(each.person.username),
                    "by": named(each.by),
                    "deed": each.deed,
                    "approved_by": each.approved_by and named(each.approved_by.username),
                    "same_as": list(map(named, each.same_as)),
                }
                for each in check.changes
            ]
            found[approval.version_id] = {"days": check.days, "warning": check.in_words(named), "changes": changes}
    return found


def warning(pack: Contents, version: int) -> str:
    return str(_of(pack, version).get("warning", ""))


def rows(pack: Contents, version: int) -> Iterator[tuple[str, str, str]]:
    for each in _of(pack, version).get("changes", ()):
        approved = f", approved by {each['approved_by']}" if each["approved_by"] else ""
        same = f". Same name or e-mail as {', '.join(each['same_as'])}" if each["same_as"] else ""
        when = moment(datetime.fromisoformat(each["at"]))
        yield each["person"], f"{each['by']} {each['deed']}{approved}{same}", when


def _of(pack: Contents, version: int) -> dict[str, Any]:
    return dict(pack.about.get(KEY, {}).get(str(version), {}))
