import pytest

from tests.desk import TODAY, new_york
from tests.postings.making import load, row


@pytest.fixture
def racks(desk):
    """The desk at 07:00 in New York, with the morning's rack report."""
    desk.switch_on("RACKS-MORNING")
    return desk


@pytest.fixture
def contract(racks, travel):
    """Today's contract freeze, just closed, of three suppliers at 240, 241 and 245."""
    load(racks, row("Alder", "240.00"), row("Birch", "241.00"), row("Cedar", "245.00"))
    travel.move_to(new_york(10, 5))
    return racks.day("RACK-CONTRACT", TODAY)
