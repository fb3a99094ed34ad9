"""Bring new e-mail to the inbox. An e-mail and the note of how far we have got are stored together, or neither is."""

import hashlib
import logging
from time import monotonic

from django.db import InterfaceError, OperationalError
from django.db.models import F, QuerySet

from assessor import clock
from assessor.audit.trail import action
from assessor.audit.turns import turn
from assessor.refusals import Invalid
from assessor.tables.files import File
from assessor.tables.limits import MEGABYTE
from deals.messages import intake
from deals.messages.formats import limits
from deals.messages.mailboxes import imap
from deals.messages.mailboxes.models import Mailbox
from deals.messages.models import Way

SECONDS_FOR_EACH = 30  # then a mailbox with a backlog gives way to the others

log = logging.getLogger(__name__)


def sweep() -> None:
    """One worker does it at a time, so a slow server keeps the rest free."""
    waiting = Mailbox.objects.filter(is_active=True).order_by(F("polled_at").asc(nulls_first=True))
    if not waiting.exists():
        return
    with turn("mailboxes") as is_ours:
        for pk in list(waiting.values_list("pk", flat=True)) if is_ours else ():
            if mailbox := waiting.filter(pk=pk).first():
                _poll(mailbox)


def _poll(mailbox: Mailbox) -> None:
    try:
        with imap.visiting(mailbox) as folder:
            _catch_up(mailbox, folder)
        count = len(mailbox.withheld)
        problem = f"The server would not give {count} of its e-mails. Each poll asks again." if count else ""
    except imap.Trouble as trouble:
        problem = str(trouble)
    except Invalid as invalid:
        problem = " ".join(invalid.problems.values())
    except (InterfaceError, OperationalError):
        raise
    except Exception as error:
        log.error("Mailbox %s failed: %s", mailbox.pk, type(error).__name__)  # its text may quote a source
        problem = "The desk failed on this mailbox. Nothing was skipped, and the next poll tries again."
    now = clock.now()
    _row(mailbox).update(polled_at=now, problem=problem, worked_at=F("worked_at") if problem else now)


def _catch_up(mailbox: Mailbox, folder: imap.Folder) -> None:
    if folder.uid_validity != mailbox.uid_validity:
        mailbox.uid_validity, mailbox.last_uid, mailbox.withheld = folder.uid_validity, 0, []
        _save_place(mailbox)
    uids = [*folder.uids_after(mailbox.last_uid, mailbox.since), *mailbox.withheld]
    until = monotonic() + SECONDS_FOR_EACH
    for uid in uids:
        mailbox.last_uid = max(mailbox.last_uid, uid)
        mailbox.withheld = [each for each in mailbox.withheld if each != uid]
        try:
            download = folder.download(uid)
        except imap.Withheld:
            mailbox.withheld.append(uid)
            download = None
        if not _take(mailbox, uid, download) or monotonic() > until:
            break


@action
def _take(mailbox: Mailbox, uid: int, download: imap.Download | None) -> bool:
    """False if the mailbox has been removed meanwhile."""
    if not _save_place(mailbox):
        return False
    if download:
        digest = hashlib.sha256(download.content).hexdigest()
        if not mailbox.fetched.filter(digest=digest).exists():
            mailbox.fetched.create(digest=digest, was_read=_hand_over(mailbox, uid, download))
    return True


def _hand_over(mailbox: Mailbox, uid: int, download: imap.Download) -> bool:
    file, reports = File(f"e-mail-{uid}.eml", download.content), list(mailbox.reports.all())
    cause = f"It is larger than {limits.MAX_BYTES // MEGABYTE} MB, so only its start is kept. It is in {mailbox}."
    if download.is_whole:
        try:
            intake.receive(file, way=Way.MAILBOX, by=None, editor=mailbox.editor, reports=reports)
        except Invalid as invalid:
            cause = " ".join(invalid.problems.values())
        except (InterfaceError, OperationalError):
            raise
        except Exception as error:  # one odd e-mail must not stop all that come after it
            log.error("E-mail %s of mailbox %s failed: %s", uid, mailbox.pk, type(error).__name__)
            cause = "The desk failed on this e-mail."
        else:
            return True
    intake.keep_unread(file, cause=cause, editor=mailbox.editor, reports=reports)
    return False


def _save_place(mailbox: Mailbox) -> bool:
    place = {"uid_validity": mailbox.uid_validity, "last_uid": mailbox.last_uid, "withheld": mailbox.withheld}
    return bool(_row(mailbox).update(**place))


def _row(mailbox: Mailbox) -> QuerySet[Mailbox]:
    return Mailbox.objects.filter(pk=mailbox.pk, is_active=True)
