"""The quick ways of reading and storing, against the plain ones."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from assessor.tables.files import File
from assessor.tables.questions import Unreadable
from deals.postings import grouped, reading
from deals.postings.models import Posting
from deals.sheets.mapping import LeaveOut
from tests.audit.tampering import findings
from tests.postings.making import HEADINGS, load, row
from tests.postings.test_reading import read


class RowByRow(grouped.GroupedSheet):
    """As a sheet of deals is read."""

    def _survey(self):
        self._is_plain = False
        super()._survey()


def untidy_file(chance):
    def record():
        supplier = chance.choice(["Alder", " Birch ", '"Cedar, Inc"'] * 6 + ["Total Energies", ""])
        price = chance.choice(["240", "241.50", '"239.1"'] * 6 + ["", "24O", "n/a", "2,400", '"241,125"', '"1,250"'])
        when = chance.choice(["2026-03-02 18:00", "2 Mar 2026 7 pm"] * 40 + ["2026-03-02", "03/02/2026 18:00"])
        city, flags = chance.choice(["Tulsa", "Enid"] * 9 + [""]), chance.choice([""] * 9 + ["oop", "out"])
        note = chance.choice([",", ",ok"] * 40 + ["", "", ",,", ",cancelled", ',"two\nlines"'])
        return row(supplier, price, when, city=city, flags=flags) + note

    header = f"{HEADINGS},Remark"
    fillers = ["", ",,,,,,,,,", header, "Total,,,,,,,1234,,", "Prices are subject to change", "# A comment", "Tulsa"]
    above = chance.choice([[], [], ["Rack prices, evening", ""], [record()]])
    below = [chance.choice(fillers) if chance.random() < 0.25 else record() for _ in range(chance.randrange(1, 14))]
    return File("racks.csv", chance.choice(["\n", "\r\n"]).join([*above, header, *below]).encode())


def outcome(file, **options):
    try:
        found = read(file, **options)
    except Unreadable as error:
        return str(error)
    postings = [
        (number, *(column.values[column.places[at]] for column in (cargo.who, cargo.when, cargo.says)))
        for cargo in found.rows
        for at, number in enumerate(cargo.rows)
    ]
    return postings, found.bad, found.skipped, found.left_out, [each.topic for each in found.questions], found.ignored


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"fixes": {(3, "price"): "250", (5, "supplier"): "Elm", (99, "price"): "1"}},
        {
            "leave_out": [
                LeaveOut(rows=(4, 99), why="Sent twice"),
                LeaveOut(column="city", values=("enid",), why="Shut"),
            ]
        },
    ],
    ids=["as it is", "fixed", "with rows left out"],
)
def test_every_row_of_an_untidy_file_has_the_fate_that_it_has_in_any_other_sheet(monkeypatch, options):
    chance, bulks, read_bulk = random.Random(1), [], grouped.read_bulk
    files = [untidy_file(chance) for _ in range(150)]
    monkeypatch.setattr(grouped, "read_bulk", lambda *args: bulks.append(read_bulk(*args)) or bulks[-1])
    quickly = [outcome(file, **options) for file in files]
    assert 90 < sum(map(bool, bulks)) < len(bulks)
    monkeypatch.setattr(reading, "GroupedSheet", RowByRow)
    for file, found in zip(files, quickly, strict=True):
        assert found == outcome(file, **options), file.content


def test_first_row_gives_a_listing_its_spelling_and_a_repeat_its_figure_however_untidy_it_is(racks):
    load(racks, row("Alder", "240.00") + ",", row("ALDER", "240", city="TULSA"))
    posting = Posting.objects.get()
    assert (posting.row, str(posting.value), posting.listing.party, posting.listing.place) == (
        2,
        "240.00",
        "Alder",
        "Tulsa",
    )


def test_thousands_of_postings_are_stored_as_they_were_written_and_verify(racks):
    prices = {"240": "240", "241.500": "241.500", "0.0001": "0.0001", "-3.25": "-3.25", "-0.0": "0.0", "2.4E+2": "240"}
    prices |= {"10000": "10000", "": None}
    chance, start = random.Random(2), datetime(2026, 3, 2, 23, tzinfo=UTC)
    sent = [
        (f"Supplier {number % 1201}", start - timedelta(hours=number, microseconds=number), chance.choice(list(prices)))
        for number in range(2500)
    ]
    chance.shuffle(sent)
    load(racks, *(row(who, price, when.isoformat(), flags="" if price else "oop") for who, when, price in sent))
    stored = Posting.objects.order_by("row").values_list("row", "listing__party", "effective", "value", "tags")
    assert [(*each[:3], None if each[3] is None else str(each[3]), each[4]) for each in stored] == [
        (number, who, when, prices[price], "" if price else "out-of-product")
        for number, (who, when, price) in enumerate(sent, 2)
    ]
    assert len({bytes(salt) for salt in Posting.objects.values_list("salt", flat=True)}) == 2500
    assert findings() == []
