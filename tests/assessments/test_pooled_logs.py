from decimal import Decimal


def test_weighted_market_pools_the_deals_of_several_logs(desk):
    desk.add_market("OTHER")
    method = {"name": "weighted", "log": "PRACTICE", "also_logs": ["OTHER"], "log_periods": [{"kind": "undated"}]}
    pooled = desk.add_market("POOLED", method=method)
    desk.log("80", "1000")
    desk.submit(pooled)
    desk.log("90", "3000", market="OTHER")
    assert not desk.assessment(pooled).is_known_current
    assert [price.mean for price in desk.publish(pooled)] == [Decimal("87.5")]
