from datetime import timedelta

import pytest

from tests.desk import NOON


@pytest.fixture
def week(desk, travel):
    """PRACTICE from 3 to 6 March, at 80, 81, 83 and 86. The subscriber has an e-mail address."""
    desk.subscriber.email = "reader@example.test"
    desk.subscriber.save()
    days = []
    for offset, price in enumerate(("80", "81", "83", "86")):
        travel.move_to(NOON + timedelta(days=offset))
        desk.log(price)
        desk.publish()
        days.append(desk.day())
    travel.shift(timedelta(hours=1))
    return days
