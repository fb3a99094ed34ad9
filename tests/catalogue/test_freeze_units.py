"""A statistic of postings converts nothing that it reads."""

import pytest

from assessor.engine.errors import MethodologyError
from assessor.engine.graph import check_graph
from assessor.engine.methodology_files import parse, render
from assessor.engine.schema.fields import market_of
from tests.catalogue.test_catalogue import RULES, SERIES

READERS = {
    rules.method.statistic.kind: rules for rules in RULES.values() if rules and rules.is_freeze and rules.reads()
}


def in_reais(rules):
    return parse(render(rules).replace('unit = "cts/gal"', 'unit = "BRL/l"')).methodology


@pytest.mark.parametrize("kind", ["racks", "weekly", "bottom-line", "temperature", "replacement", "cost-plus", "trend"])
def test_a_freeze_cannot_read_a_market_in_another_unit(kind):
    reader = READERS[kind]
    read = [RULES[code] for code in map(market_of, reader.reads()) if code in RULES]
    with pytest.raises(MethodologyError, match=r"is in BRL/l, and cannot read .*, which is in cts/gal"):
        check_graph(in_reais(reader), SERIES, read)


def test_a_rack_market_cannot_change_its_unit_under_a_reader():
    weekly = READERS["weekly"]
    with pytest.raises(MethodologyError, match=f"{weekly.code} is in cts/gal, and cannot read"):
        check_graph(in_reais(RULES[weekly.method.statistic.of]), SERIES, [weekly])
