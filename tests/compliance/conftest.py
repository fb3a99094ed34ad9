from decimal import Decimal

import pytest

from deals.log import actions, rulings
from deals.log.models import ExclusionReason
from publishing.assessments.judgement import Departure, adjust
from publishing.assessments.models import AdjustmentReason
from tests.desk import new_york


@pytest.fixture
def price(desk):
    """PRACTICE at 80.00 to 81.00, from two deals, with a third too small to count."""
    desk.log("80.00", "1000")
    desk.log("81.00", "3000")
    desk.log("95.00", "10")
    return desk.publish()[0]


@pytest.fixture
def judged(desk, travel):
    """USGC-UNL.PROMPT over a settlement, with an amendment, both kinds of exclusion and an adjustment."""
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(11))
    day = desk.day("USGC-UNL")
    first = desk.log("-3.05", "25000", market="USGC-UNL", reference="T-1")
    amended = desk.reported("-3.50", "25000", market="USGC-UNL", reference="T-1")
    actions.amend(first, amended, reason="Misheard", by=desk.editor2)
    desk.log("-1.00", "25000", market="USGC-UNL", reference="T-2")
    desk.log("-2.00", "5000", market="USGC-UNL", reference="T-3")
    stray = desk.log("9.00", "25000", market="USGC-UNL", reference="T-4")
    ruling = rulings.propose_exclusion(stray, reason=ExclusionReason.OUT_OF_MARKET, note="Ten over", by=desk.editor2)
    rulings.decide(ruling, upheld=True, note="Agreed", by=desk.supervisor2)
    travel.move_to(new_york(17, 20))
    desk.settle("225.00")
    departure = Departure(period="PROMPT", low=Decimal("-3.00"), high=Decimal("-1.00"))
    adjust(day, [departure], reason=AdjustmentReason.LATE_SHIFT, note="Bids firmed", by=desk.editor)
    return desk.publish(day)[0]
