from datetime import UTC, date, datetime

from assessor.markets.access import SUPERVISE
from assessor.markets.actions import set_grant
from assessor.markets.models import Report
from assessor.markets.tenures import rights_during
from assessor.people.actions import create_person, update_person
from assessor.people.models import Role
from tests.people.door import PASSWORD


def april(day, hour=9):
    return datetime(2026, 4, day, hour, tzinfo=UTC)


def test_a_grant_counts_only_while_the_account_and_the_role_can_use_it(desk, travel):
    def change(day, **changes):
        travel.move_to(april(day))
        present = {"name": kim.name, "email": "", "role": kim.role, "is_active": kim.is_active}
        update_person(kim, **present | changes, by=desk.admin)

    def held(first, last):
        found = rights_during(desk.compliance, date(2026, 4, first), date(2026, 4, last))
        return [(it.name, it.role, it.grant, it.since, it.until) for it in found if it.person == kim]

    travel.move_to(april(1))
    kim = create_person(username="kim", name="Kim Ash", role=Role.SUPERVISOR, password=PASSWORD, by=desk.admin)
    travel.move_to(april(2))
    set_grant(kim, Report.objects.get(code="PRACTICE"), SUPERVISE, by=desk.admin)
    change(3, name="Kim Oak")
    change(5, is_active=False)
    change(10, is_active=True, role=Role.ASSESSOR, access_until=date(2026, 4, 20))

    assert held(1, 30) == [
        ("Kim Ash", "supervisor", "", april(1), april(5)),
        ("Kim Oak", "assessor", "", april(10), april(21, 0)),
        ("Kim Ash", "supervisor", "supervise_report", april(2), april(5)),
        ("Kim Oak", "assessor", "assess_report", april(10), april(21, 0)),
    ]
    assert held(6, 9) == held(21, 30) == []
    assert len(held(1, 1)) == 1
