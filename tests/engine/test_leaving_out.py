from assessor.engine.almanac import Almanac
from assessor.engine.assess import results_without
from assessor.engine.facts import Facts
from assessor.engine.prices import MemoryBook
from tests.engine.making import TUESDAY, bid, deal, market, ranged, run


def test_leaving_an_input_out_gives_what_a_day_without_it_gives():
    parties = {"buyer": "alder", "seller": "birch"}
    high, its_other_report = deal("10:00", "84", **parties), deal("10:01", "84", source="another", **parties)
    inputs = (deal("09:30", "80"), high, its_other_report, deal("11:00", "81"), deal("18:00", "99"), bid("16:00", "82"))
    facts = Facts(methodology=market(), date=TUESDAY, inputs=inputs)
    found = results_without([each.id for each in inputs], facts, MemoryBook(()), Almanac())
    assert ranged(found[inputs[0].id][0]) == "81.00 84.00 deals"
    assert ranged(found[high.id][0]) == "80.00 84.00 deals"  # the other report then counts
    for left_out in inputs:
        assert found[left_out.id] == run(market(), *(each for each in inputs if each is not left_out)).results
