from datetime import date
from decimal import Decimal

import pytest

from assessor.engine.almanac import Almanac
from assessor.engine.facts import Facts
from assessor.engine.hours import day_of, log_span
from assessor.engine.methods.time_weighted import minute_marks
from assessor.engine.prices import MemoryBook
from tests.engine.making import MONDAY, TUESDAY, bid, deal, fates, known, listed, offer, price, ranged, run


class TestWeighted:
    def test_undated_deal_is_for_the_month_that_its_period_meant_when_struck(self):
        deals = (
            deal("2026-04-20 20:00", "0.40", 1, period="M2"),
            deal("2026-04-20 10:00", "0.90", 1, period="M1"),
            deal("2026-04-15 10:00", "0.90", 1, period="M2"),
            deal("2026-05-04 10:00", "0.50", 3),
        )
        market = listed("MB-ETHYLENE-45D")
        assert fates(market, *deals, day="2026-05-29") == ["used", "delivery", "hours", "used"]
        assert str(price(market, *deals, day="2026-05-29").weighted_average) == "0.47500"

    def test_span_of_the_log_follows_the_method(self):
        assert log_span(listed("MB-ETHYLENE-30D"), TUESDAY) == (date(2026, 3, 1), TUESDAY)
        assert log_span(listed("MB-ETHYLENE-45D"), TUESDAY) == (date(2026, 2, 16), TUESDAY)

    def test_deal_belongs_to_its_delivery_day_where_the_market_says_so(self):
        struck = deal("2026-02-20 03:00", 50, delivery="2026-03-03 2026-03-03")
        assert day_of(listed("NZU-VWAP"), struck.terms) == TUESDAY
        assert price(listed("NZU-VWAP"), struck).mean == 50

    def test_no_deals_no_price(self):
        assert price(listed("NZU-VWAP"), known("NZU-VWAP", MONDAY, "50")).basis == "none"


class TestWindow:
    naphtha = listed("NWE-NAPHTHA")
    swaps = known("NWE-NAPHTHA-SWAP", MONDAY, "645"), known("NWE-NAPHTHA-SWAP", TUESDAY, "655")
    earlier = known("NWE-NAPHTHA", MONDAY, "650")

    @pytest.mark.parametrize(
        ("quotes", "expected"),
        [
            ([], "660.00 660.00 spread"),
            ([bid("16:10", 659), offer("16:10", 661)], "660.00 660.00 spread"),
            ([bid("16:10", 660)], "662.00 662.00 quotes"),
            ([offer("16:10", 659)], "657.00 657.00 quotes"),
            ([bid("16:10", 661), offer("16:10", 662)], "661.50 661.50 quotes"),
            ([bid("16:10", 661), offer("16:10", 663)], "663.00 663.00 quotes"),
            ([bid("16:10", 658), offer("16:10", 659)], "658.50 658.50 quotes"),
            ([deal("16:05", 661, 12500), deal("16:29", "662.25", 28000)], "661.75 661.75 deals"),
        ],
    )
    def test_deals_then_quotes_then_the_swap_set_the_price(self, quotes, expected):
        assert ranged(price(self.naphtha, *self.swaps, self.earlier, *quotes)) == expected

    def test_part_floating_price_needs_the_swap(self):
        half = deal("16:10", 800, 20500, fixed_share=Decimal(50), floating_premium=Decimal(4))
        assert price(listed("NWE-PROPANE"), half, known("NWE-PROPANE-SWAP", TUESDAY, "790")).mean == 797
        assert price(listed("NWE-PROPANE"), half).missing == (("NWE-PROPANE-SWAP", TUESDAY),)

    def test_swap_with_no_history_is_midway_between_its_quotes(self):
        assert price(listed("NWE-NAPHTHA-SWAP"), bid("16:10", 650), offer("16:10", 651)).mean == Decimal("650.5")


class TestTimeWeighted:
    jet = listed("FARAG-JET")
    gasoil, start = known("ICE-GASOIL.M1", TUESDAY, "700"), known("FARAG-JET-RV", TUESDAY, "50")

    def test_first_move_sets_the_minutes_before_it(self):
        inputs = bid("10:00", 51), deal("12:00:59", "52.5", 2000), offer("15:00", 52)
        facts = Facts(methodology=self.jet, date=TUESDAY, inputs=inputs)
        marks = minute_marks(facts, MemoryBook([self.gasoil, self.start]), Almanac())
        assert [mark.value for mark in marks] == [51] * 180 + [Decimal("52.5")] * 180 + [52] * 90
        assert f"{marks[0].minute:%H:%M} {marks[-1].minute:%H:%M}" == "09:00 16:29"
        assert price(self.jet, self.gasoil, self.start, *inputs).mean == Decimal("751.80")

    def test_bid_never_lifts_the_value_above_a_standing_offer(self):
        quotes = offer("09:30", 52), bid("10:00", 55)
        assert ranged(price(self.jet, self.gasoil, self.start, *quotes)) == "752.00 752.00 quotes"

    def test_hours_end_with_the_last_minute(self):
        deals = deal("09:00", 50, 2000), deal("16:29:59", 95, 2000), deal("16:30", 0, 2000)
        assert fates(self.jet, self.gasoil, *deals) == ["used", "used", "hours"]
        assert price(self.jet, self.gasoil, *deals).mean == Decimal("750.10")

    def test_reference_value_is_the_swap_curve_extended_to_the_day(self):
        # The middles are 14 and 43.5 days off: 750 + 6 x 14 / 29.5 = 752.847, which is 752.75 to the quarter.
        swaps = known("FARAG-JET-SWAP.BALMO", TUESDAY, "750"), known("FARAG-JET-SWAP.M1", TUESDAY, "744")
        assert ranged(price(self.jet, self.gasoil, *swaps)) == "752.75 752.75 spread"


class TestClose:
    ethylene = listed("MB-ETHYLENE")
    traded = deal("13:00", "0.50", 3000000)

    @pytest.mark.parametrize(
        ("quotes", "expected"),
        [
            ([bid("14:45", "0.51")], "0.51"),
            ([bid("14:45:01", "0.51")], "0.50"),
            ([offer("14:00", "0.49"), offer("14:10", "0.48")], "0.48"),
            ([bid("14:00", "0.51", until="14:59")], "0.50"),
            ([bid("14:00", "0.51", buyer="alder"), bid("14:55", "0.51", buyer="alder")], "0.51"),
            ([bid("14:00", "0.51", buyer="alder"), bid("14:55", "0.52", buyer="alder")], "0.50"),
        ],
    )
    def test_only_a_quote_that_stood_fifteen_minutes_passes_the_last_deal(self, quotes, expected):
        assert price(self.ethylene, self.traded, *quotes).mean == Decimal(expected)

    def test_previous_close_is_treated_like_a_deal(self):
        earlier = known("MB-ETHYLENE.M1", MONDAY, "0.5")
        assert ranged(price(self.ethylene, earlier)) == "0.50000 0.50000 carried"
        assert ranged(price(self.ethylene, earlier, offer("10:00", "0.45"))) == "0.45000 0.45000 quotes"


class TestThinRange:
    gasoil = listed("USGC-HSVGO-BARGE")
    day = (
        known("NYMEX-CL.M1", TUESDAY, "70"),
        known("USGC-HSVGO-BARGE.PROMPT", MONDAY, "78", "79", differential="8 9"),
    )

    @pytest.mark.parametrize(
        ("inputs", "expected"),
        [
            ([deal("10:00", 9)], "78.75 79.25 deals"),
            ([deal("10:00", 9), deal("11:00", 9)], "79.00 79.00 deals"),
            ([offer("10:00", "8.5"), offer("11:00", 9)], "78.00 78.50 quotes"),
            ([offer("10:00", "8.5"), offer("11:00", "8.75")], "78.25 78.75 quotes"),
            ([bid("10:00", "8.5"), bid("11:00", "8.75")], "78.50 79.00 quotes"),
            ([bid("10:00", "8.25"), offer("11:00", "8.75")], "78.25 78.75 quotes"),
            ([bid("10:00", 7), offer("11:00", "8.5")], "77.50 78.50 quotes"),
            ([bid("10:00", "8.5"), offer("11:00", 12)], "78.50 79.50 quotes"),
            ([bid("10:00", 8), offer("11:00", 9)], "78.00 79.00 carried"),
        ],
    )
    def test_only_telling_quotes_move_the_range(self, inputs, expected):
        assert ranged(price(self.gasoil, *self.day, *inputs)) == expected

    def test_quiet_market_moves_as_the_first_sibling_with_market_data(self):
        quiet = known("USGC-MSVGO-BARGE.PROMPT", TUESDAY, "85", differential="15 15", basis="spread")
        siblings = (
            known("USGC-MSVGO-BARGE.PROMPT", MONDAY, "79", differential="9 9"),
            known("USGC-LSVGO-BARGE.PROMPT", MONDAY, "75", differential="10 10"),
            known("USGC-LSVGO-BARGE.PROMPT", TUESDAY, "80.25", differential="10.25 10.25", basis="deals"),
        )
        outcome = run(self.gasoil, *self.day, quiet, *siblings)
        assert ranged(outcome.results[0]) == "78.25 79.25 spread"
        assert quiet not in outcome.read
