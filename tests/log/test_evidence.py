from django.core.files.uploadedfile import SimpleUploadedFile

from assessor.audit.models import Entry
from assessor.audit.outbox.models import Message
from deals.log import actions
from deals.log.attachments import actions as attachments
from deals.log.attachments.models import Attachment
from deals.log.escalations.models import Escalation
from deals.log.models import Input
from tests.desk import refused, words

EMAIL = b"From: desk@example.test\r\nSubject: =?utf-8?q?Gesch=C3=A4ft?=\r\n\r\nDone at 80 <script>\r\n"


def test_attached_email_is_kept_whole_and_shown_as_text(desk, signed_in):
    row, browser = desk.log(), signed_in("editor")
    browser.post(f"/deals/{row.key}/attach/", {"file": SimpleUploadedFile("deal.eml", EMAIL)})
    page = browser.get(f"/deals/{row.key}/").content.decode()
    assert "Subject: Geschäft" in page
    assert "Done at 80 &lt;script&gt;" in page
    download = signed_in("compliance").get(f"/attachments/{Attachment.objects.get().pk}/")
    assert b"".join(download.streaming_content) == EMAIL
    assert download["Content-Disposition"].startswith("attachment")
    assert Entry.objects.get(action="attachment.opened").actor == desk.compliance


def test_attachment_is_hidden_from_outsiders(desk):
    [kept] = attachments.attach(desk.log(), text="Done at 80", by=desk.editor)
    statuses = [
        desk.api(name).get(f"/api/v1/attachments/{kept.pk}/").status_code for name in ("outsider", "subscriber")
    ]
    assert statuses == [404, 404]


def test_attachment_past_the_limit_is_refused(desk):
    with refused("invalid"):
        attachments.attach(desk.log(), file=SimpleUploadedFile("a.pdf", bytes(20 * 2**20 + 1)), by=desk.editor)


def test_sign_off_counts_the_inputs_without_evidence_and_shows_the_notes(desk, signed_in):
    desk.api("editor").post(f"/api/v1/deals/{desk.log(reference='SEEN').key}/attachments/", {"text": "Done at 80"})
    desk.log("80.10", reference="BARE")
    desk.submit()
    signed_in("editor").post(f"{desk.day().url}note/", {"text": "Quiet before the holiday"})
    page = words(signed_in("supervisor").get("/sign-off/"))
    assert "1 without evidence" in page
    assert "Note by Editor: Quiet before the holiday" in page
    assert desk.approve().status == "approved"


def test_escalation_holds_the_deal_and_tells_compliance_no_names(desk, signed_in):
    desk.compliance.email = "compliance@example.test"
    desk.compliance.save()
    row = desk.log()
    signed_in("editor").post(
        f"/deals/{row.key}/", {"step": "escalate", "escalate-reason": "Alder may be on both sides"}
    )
    assert desk.proposal().working.outcome.treatments[0].rule == "held"
    message = Message.objects.get()
    assert message.address == "compliance@example.test"
    assert "Alder" not in message.subject + message.body
    signed_in("compliance").post(f"/escalations/{Escalation.objects.get().pk}/finding/", {"text": "Unrelated desks"})
    assert "Unrelated desks" in words(signed_in("supervisor").get("/held/"))
    held = Input.objects.current().get()
    with refused("not_supervisor"):
        actions.clear(held, reason="Fine", by=desk.editor2)
    actions.clear(held, reason="Fine", by=desk.supervisor)
    assert desk.proposal().working.outcome.treatments[0].fate == "used"
