import json

import pytest

from assessor.tables.files import open_tables
from deals.log.sheet_fields import FIELDS
from deals.sheets import mapping_files
from deals.sheets.mapping import Mapping
from deals.sheets.matching import suggest
from tests.sheets.reading import EXAMPLES, as_file


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("e[im]*.toml")), ids=lambda path: path.stem)
def test_a_mapping_survives_toml_and_json(path):
    mapping = mapping_files.parse(path.read_text())
    assert mapping_files.parse(mapping_files.write(mapping)) == mapping
    assert Mapping.model_validate(json.loads(json.dumps(mapping.as_json()))) == mapping


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 2", "format"),
        ("colums = {}", "colums: a mapping has no such setting"),
        ('zone = "Mars/Olympus"', "not a time zone"),
        ('encoding = "rot13"', "not an encoding"),
        ("columns.price = 0", "columns.price"),
        ('leave_out = [{why = "x"}]', "leave_out.1: give either rows"),
        ("[[", "not valid TOML"),
    ],
)
def test_a_wrong_setting_is_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        mapping_files.parse(text)


def test_a_suggestion_matches_traders_words_and_keeps_what_was_given():
    (table,) = open_tables(as_file("Deal #,Date / Time,PX,Qty.,Broker,Desk\n"))
    columns = suggest(table, FIELDS, Mapping(columns={"source": "Desk"})).columns
    assert columns == {"reference": "Deal #", "time": "Date / Time", "price": "PX", "volume": "Qty.", "source": "Desk"}
