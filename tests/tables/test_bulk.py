"""The bulk reader against the ordinary one, which is Python's `csv`."""

import random

import pytest

from assessor.tables import bulk, limits
from assessor.tables.delimited import abridged, read_text
from assessor.tables.questions import Unreadable

CELLS = ["a", "b", " a ", "", "é", '"a"', '"a,;|\tb"', '"a""b"', '""', "\\", "NULL", "\u00a0a", "a\x0bb", "a\u2028b"]
ODD_CELLS = ['"24"1', 'a"b', ' "a"', '"a" ', '"a\nb"', '"a', "a\rb", "a\nb", "\ufeffa"]


def rows_in(found, width):
    cells, places = found.grouped(range(width))
    return {row: [column[place] for column in cells] for row, place in zip(found.rows, places, strict=True)}


def scribble(chance, separator):
    cells = CELLS * 10 + ODD_CELLS * (chance.random() < 0.3)
    lines = [separator.join(chance.choices(cells, k=chance.choice([3] * 9 + [0, 1, 2, 4]))) for _ in range(12)]
    end = chance.choice(["\n", "\r\n", "\r"])
    return (end.join(lines) + chance.choice(["", end])).encode()


@pytest.mark.parametrize("block", [40, 1 << 20])
@pytest.mark.parametrize("separator", ",;\t|")
def test_whatever_is_read_in_bulk_is_what_the_ordinary_reader_gives(monkeypatch, separator, block):
    monkeypatch.setattr(bulk, "BLOCK_BYTES", block)
    chance, compared = random.Random(block), 0
    for _ in range(400):
        table = read_text(scribble(chance, separator), separator)
        if found := bulk.read_bulk(table, 3, [2], [(0, lambda cell: cell in ("", "b"))]):
            ordinary = dict(table.rows())
            assert rows_in(found, 3) | dict(abridged(table, found.others).rows()) == ordinary
            assert found.others.isdisjoint(found.rows)
            assert all(row != 2 and ordinary[row][0] not in ("", "b") for row in found.rows)
            assert set(found.different(1)) == {ordinary[row][1] for row in found.rows}
            compared += 1
    assert compared > 250


def test_a_stray_quotation_mark_is_left_to_the_reader_that_refuses_it():
    table = read_text(b'city,price\nTulsa,"24"1\n')
    assert bulk.read_bulk(table, 2, [], []) is None
    with pytest.raises(Unreadable, match="Row 2 has a quotation mark"):
        list(table.rows())


def test_combinations_stay_apart_when_there_could_be_more_than_a_number_holds():
    """Nine columns of 256 values could make 2**72. Wrapped round, the last row would be taken for the first."""
    rows = [[str(value)] * 9 for value in range(256)] + [["1"] + ["0"] * 8]
    table = read_text("\n".join(map(",".join, rows)).encode())
    assert list(rows_in(bulk.read_bulk(table, 9, [], []), 9).values()) == rows


def test_mixed_line_ends_do_not_hide_rows_from_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 20)
    with pytest.raises(Unreadable, match="more than 20 rows"):
        list(read_text(b"a,b\n" * 15 + b"a,b\r" * 14).rows())
