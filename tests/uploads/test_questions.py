"""What a file leaves open is asked on its preview, and the answer becomes a rule on the mapping page."""

import html
import re

from deals.log.models import Input
from tests.desk import form_fields, words
from tests.uploads.sending import Sent


def choose(client, page, label):
    """Ticks the choice with that label, as a browser would."""
    choices = re.findall(r'type="radio" name="([^"]*)" value="([^"]*)"[^>]*>([^<]*)', client.get(page).text)
    (answer,) = ({html.unescape(name): html.unescape(value)} for name, value, text in choices if text.strip() == label)
    return client.post(page, answer | {"step": "answer"}, follow=True)


def mapping_of(client, sent):
    return form_fields(client.get(f"/sheets/{sent.id}/mapping/"), "Save and preview")


def test_cancelled_rows_are_left_out_from_the_preview(desk, signed_in):
    rows = "Time,Price,Volume,Status\n2026-03-03 10:00,80,1000,Done\n2026-03-03 10:05,89,1000,Cancelled\n"
    sent, editor = Sent(desk, rows), signed_in("editor")

    preview = choose(editor, f"/sheets/deals/{sent.id}/", "Leave those rows out: Cancelled")

    assert "Commit 1 input" in words(preview)
    assert mapping_of(editor, sent)["leave_out-0-values"] == ["Cancelled"]
    sent.commit()
    assert Input.objects.get().price == 80


def test_the_unit_chosen_on_the_preview_is_among_the_mappings_units(desk, signed_in):
    rows = "Prices in $/gal and cts/gal\nTime,Price,Volume\n2026-03-03 10:00,2,1000\n"
    sent, editor = Sent(desk, rows), signed_in("editor")

    choose(editor, f"/sheets/deals/{sent.id}/", "$/gal, to be converted")

    mapping = mapping_of(editor, sent)
    assert (mapping["units-0-kept"], mapping["units-0-written"]) == (["$/bbl"], ["$/gal"])
    sent.commit()
    assert Input.objects.get().price == 2 * 42
