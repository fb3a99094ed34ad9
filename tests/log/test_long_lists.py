from assessor.people.models import User
from assessor.web import pages


def test_a_long_list_is_counted_only_so_far_ahead_and_can_be_paged_to_its_end(db, rf, monkeypatch):
    monkeypatch.setattr(pages, "COUNTED_AHEAD", 5)
    people = User.objects.bulk_create(User(username=f"person{number}", name="Person") for number in range(8))

    def page(wanted):
        found = pages.page_of(rf.get("/", {"page": wanted}), User.objects.order_by("pk"), 2)
        return list(found), found.paginator.count, found.paginator.may_have_more, found.has_next()

    assert page("1") == page("first") == (people[:2], 5, True, True)
    assert page("2") == (people[2:4], 7, True, True)
    assert page("4") == page("99") == (people[6:], 8, False, False)
    assert page("0")[0] == page("9" * 30)[0] == people[:2]
