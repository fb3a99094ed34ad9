"""Setting up a mailbox. Its password goes nowhere but into the row, encrypted."""

from collections.abc import Collection, Iterable
from datetime import date

from django.db import IntegrityError

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.access import Right, may
from assessor.markets.models import Report
from assessor.people.access import require_role
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Invalid
from deals.messages.mailboxes import hosts, passwords, queries
from deals.messages.mailboxes.models import Mailbox, Security


@action
def add_mailbox(
    *,
    host: str,
    port: int | None = None,
    security: str = Security.TLS,
    username: str,
    password: str,
    folder: str = "INBOX",
    since: date | None = None,
    reports: Collection[Report],
    editor: User | None = None,
    by: User,
) -> Mailbox:
    _require_keeper(by, reports)
    if not reports:
        raise Invalid(reports="Choose the reports whose editors read this mailbox.")
    if editor and not any(may(editor, Right.ASSESS, each) for each in reports):
        raise Invalid(editor=f"{editor} has no grant for any of these reports.")
    for field, text in {"username": username, "folder": folder}.items():
        if not text or not text.isprintable():
            raise Invalid(**{field: "Give it on one line."})
    port = port or (993 if security == Security.TLS else 143)
    hosts.addresses_of(host, port, security)
    place = {"host": host.lower(), "port": port, "security": security, "username": username, "folder": folder}
    try:
        mailbox = Mailbox.objects.create(**place, since=since, editor=editor, locked_password=passwords.lock(password))
    except IntegrityError:
        raise Conflict("mailbox_exists", "That folder is already polled. Remove it first to set it up anew.") from None
    mailbox.reports.set(reports)
    chosen = {"since": since, "reports": sorted(each.code for each in reports), "editor": editor and editor.username}
    trail.enter("mailbox.added", f"Added the mailbox {mailbox}", by=by, about=[mailbox, *reports], after=place | chosen)
    return mailbox


@action
def change_password(mailbox: Mailbox, password: str, *, by: User) -> None:
    _require_keeper(by, mailbox.reports.all())
    _change(mailbox, locked_password=passwords.lock(password), problem="", polled_at=None)
    trail.enter("mailbox.password_changed", f"Changed the password for {mailbox}", by=by, about=[mailbox])


@action
def remove_mailbox(mailbox: Mailbox, *, by: User) -> None:
    """What it brought stays."""
    _require_keeper(by, mailbox.reports.all())
    _change(mailbox, is_active=False, locked_password="")
    trail.enter("mailbox.removed", f"Removed the mailbox {mailbox}", by=by, about=[mailbox])


def _change(mailbox: Mailbox, **fields: object) -> None:
    if not Mailbox.objects.filter(pk=mailbox.pk, is_active=True).update(**fields):
        raise Conflict("mailbox_removed", "That mailbox has been removed.")


def _require_keeper(user: User, reports: Iterable[Report]) -> None:
    require_role(user, *queries.KEEPERS)
    kept = set(queries.reports_kept_by(user))
    if other := next((each for each in reports if each not in kept), None):
        raise Forbidden("not_supervisor", f"Only an administrator or a supervisor of {other} can do this.")
