"""What the rest of the desk makes of marked reference prices, and of the exchanges' files."""

import pytest

from publishing.assessments.reviews import review
from tests.desk import TODAY
from tests.references import exchange_files as files
from tests.references.test_exchange_uploads import early, send
from tests.references.test_imports import preview


def alerts_seen(desk, day):
    [seen] = review([day], desk.supervisor)
    return " ".join(line.alert.text for line in seen.alerts)


def test_the_signer_is_alerted_to_an_implausible_settlement(desk, gulf):
    desk.settle("23100")
    desk.submit(gulf)

    assert "Outside the plausible range: NYMEX-RB.M1 at 23100 cts/gal" in alerts_seen(desk, gulf)


def test_a_preliminary_settlement_is_an_alert_until_the_final_file_comes(desk, gulf):
    send(desk, early())
    assert "not final: NYMEX-RB.M1 at 231.00" in alerts_seen(desk, gulf)

    send(desk, files.cme_text(TODAY, rows=0))
    assert "not final" not in alerts_seen(desk, gulf)


@pytest.mark.parametrize("purpose", ["history", "inputs", "racks"])
def test_another_reader_says_where_a_settlement_file_belongs(desk, purpose):
    desk.switch_on("RACKS-MORNING")

    refused = preview(desk.api("editor"), files.cme_csv(TODAY, rows=0).content, purpose=purpose)

    assert "Load it under Reference prices" in str(refused["fields"]["file"])
