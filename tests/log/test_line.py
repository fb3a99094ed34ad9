from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessor.tables.numbers import read_number, read_volume
from deals.log.line.reading import Register, Vocabulary, read_line
from deals.log.models import Input
from tests.desk import words

COMPANIES = ["Alder Energy", "Birch Trading", "Cedar Refining", "Cedar Logistics"]
VOCABULARY = Vocabulary(
    markets={
        "USGC-UNL": "Gulf Coast unleaded",
        "USGC-ULSD": "Gulf Coast ULSD",
        "USGC-ULSD-VWA": "Gulf Coast ULSD, weighted",
    },
    periods=lambda code: ["PROMPT", "C2"],
    companies=Register([*((name, name) for name in COMPANIES), ("BTX", "Birch Trading")]),
    sources=Register([("Demo Broker", "Demo Broker")]),
)
PARTIES = {"buyer": "Alder Energy", "seller": "Birch Trading"}
SEEDED = settings(derandomize=True, max_examples=300, deadline=None, database=None)


@pytest.mark.parametrize(
    ("line", "market", "fields", "unknown"),
    [
        (
            "usgc unl -2.25 25kb alder/birch 10:42",
            "USGC-UNL",
            {"price": "-2.25", "volume": "25kb", "time": "10:42", **PARTIES},
            [],
        ),
        (
            "USGC-UNL.C2 25 kb @ +1.5, Alder Energy / BTX",
            "USGC-UNL",
            {"period": "C2", "price": "+1.5", "volume": "25 kb", **PARTIES},
            [],
        ),
        (
            "usgc ulsd bid -3 alder via demo chat",
            "USGC-ULSD",
            {"kind": "bid", "price": "-3", "buyer": "Alder Energy", "source": "Demo Broker", "channel": "chat"},
            [],
        ),
        (
            "gulf unleaded 25,000 (1.25) unconfirmed",
            "USGC-UNL",
            {"price": "(1.25)", "volume": "25,000", "flags": ["unconfirmed"]},
            [],
        ),
        (
            "offer 2 /birch 2:15 pm prompt",
            "",
            {"kind": "offer", "price": "2", "seller": "Birch Trading", "time": "2:15 pm"},
            ["prompt"],
        ),
        ("usgc unl 1.5 cedar/birch maybe", "USGC-UNL", {"price": "1.5", "seller": "Birch Trading"}, ["maybe", "cedar"]),
        ("usgc unl 200 25000", "USGC-UNL", {}, ["200", "25000"]),
        ("gulf coast bid offer 1", "", {"kind": "bid", "price": "1"}, ["gulf", "coast", "offer"]),
        ("usgc unl 1.5 25:61", "USGC-UNL", {"price": "1.5"}, ["25:61"]),
    ],
)
def test_line_is_read_and_never_guessed(line, market, fields, unknown):
    read = read_line(line, VOCABULARY)
    assert (read.market, read.fields, read.unknown) == (market, fields, unknown)


@SEEDED
@given(st.decimals(-999, 999, places=2), st.integers(1, 999), st.randoms(use_true_random=False))
def test_order_of_the_terms_changes_nothing(price, thousands, random):
    terms = [f"{price:f}", f"{thousands}kb", "alder/birch", "10:42", "c2"]
    random.shuffle(terms)
    read = read_line(" ".join(["usgc unl", *terms]), VOCABULARY)
    assert read_number(read.fields.pop("price")) == price
    assert read_volume(read.fields.pop("volume")) == (thousands * 1000, "bbl")
    assert (read.fields, read.unknown) == ({"time": "10:42", "period": "C2", **PARTIES}, [])


@SEEDED
@given(
    st.lists(st.text(max_size=8) | st.sampled_from(["via", "/", "1", "kb", "pm", "9:00", "bid", "usgc", "@", "1.5"]))
)
def test_any_line_is_read_and_its_figures_are_words_that_were_typed(typed):
    line = " ".join(typed)
    read = read_line(line, VOCABULARY, market="USGC-UNL")
    assert all(part in line for name in ("price", "volume", "time") for part in read.fields.get(name, "").split())


def test_line_on_the_desk_leads_to_its_market_with_the_form_filled_and_logs_nothing(desk, signed_in):
    page = signed_in("editor").post("/line/", {"line": "practice 80.25 2kb alder/birch soonish"}, follow=True)
    assert page.request["PATH_INFO"] == desk.day().url
    assert {name: page.context["form"][name].value() for name in ("price", "volume", "buyer")} == {
        "price": "80.25",
        "volume": "2kb",
        "buyer": "Alder Energy",
    }
    assert "Not understood: “soonish”" in words(page)
    assert not Input.objects.exists()


def test_far_price_asks_once_and_an_ordinary_one_does_not(desk, signed_in):
    browser, url = signed_in("editor"), desk.day().url
    typed = {"key": "k", "kind": "deal", "volume": "1000", "source": "Demo Broker", "channel": "phone"}
    assert [browser.post(url, typed | {"price": price}).status_code for price in ("80", "81")] == [302, 302]
    asked = browser.post(url, typed | {"price": "805"})
    assert "805 is far from the market, near 80.5" in words(asked)
    assert "8050 is far" in words(browser.post(url, asked.context["form"].data.dict() | {"price": "8050"}))
    assert Input.objects.count() == 2
    browser.post(url, asked.context["form"].data.dict())
    assert Input.objects.latest("pk").price == Decimal(805)
    assert (
        browser.post("/line/", {"market": "PRACTICE"}, follow=True).context["form"]["source"].value() == "Demo Broker"
    )
