import pytest

from deals.sources.mentions import Names

REGISTER = Names(
    ["Alder Energy Ltd.", "Royal Dutch Hornbeam", "Rowan & Yew Brokers", "Pétrole Sureau", "Total", "ASA", "Gulf Oil"]
)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Alder bought two cargoes from Hornbeam.", ["Alder", "Hornbeam"]),
        ("It was alder's cargo, or ALDER\u2019S, or Alders.", ["alder's", "ALDER\u2019S", "Alders"]),
        ("alder \n ENERGY, AlderEnergy and Alder-Energy", ["alder ENERGY", "AlderEnergy", "Alder-Energy"]),
        ("A l d e r, Al\u200bder and A.S.A. sold", ["A l d e r", "Alder", "A.S.A"]),
        ("Rowan and Yew heard it from petrole sureau", ["Rowan and Yew", "petrole sureau"]),
        ("Total sold to Gulf Oil", ["Total", "Gulf Oil"]),
        ("The total rose as a Gulf energy broker in Aldershot bought oil.", []),
        ("An alderman planted a hornbeam.", []),
    ],
)
def test_a_name_is_found_however_it_is_written_and_a_trade_word_is_not(text, found):
    assert [each.written for each in REGISTER.mentions(text)] == found


def test_a_name_of_joined_words_is_shortened_too():
    names = Names(["LarchMaple Corp", "McLinden", "TotalEnergies"])
    found = names.mentions("Larch bid, LarchMaple sold to Total, and the total of a linden's energies rose.")
    assert [each.written for each in found] == ["Larch", "LarchMaple", "Total"]


def test_a_mention_is_marked_by_its_own_sentence_alone():
    def mark(text):
        [mention] = REGISTER.mentions(text)
        return mention.mark

    assert mark("Prices rose. Alder shut a unit. It is cold.") == mark("ALDER  shut a unit")
    assert mark("Alder shut a unit.") != mark("Alder shut a unit, and bought two cargoes.")
