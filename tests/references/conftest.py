import pytest

from tests.desk import new_york


@pytest.fixture
def gulf(desk, travel):
    """USGC-UNL after its close, with deals at 3.00 and 1.00 under NYMEX-RB.M1, which has no value yet."""
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(11))
    for price in ("-3.00", "-1.00"):
        desk.log(price, "25000", market="USGC-UNL")
    travel.move_to(new_york(17, 20))
    return desk.day("USGC-UNL")
