from decimal import ROUND_HALF_UP, Decimal

from playwright.sync_api import expect

from tests.browser.walking import call, sign_in


def cents(number):
    return number.quantize(Decimal("0.01"), ROUND_HALF_UP)


def test_corrected_laycan_corrects_its_marker_and_monthly_average_in_the_feed(stack, new_page):
    editor = sign_in(new_page, stack, "editor")

    def published(symbol, query=""):
        return call(editor, stack, "subscriber", f"prices/?symbol={symbol}&{query}")["results"]

    feed = {"cursor": 0, "more": True}
    while feed["more"]:
        feed = call(editor, stack, "subscriber", f"changes/?limit=10000&after={feed['cursor']}")
    day = published("BZ-KOREA-MARKER-MONTH")[-1]["date"]
    second, third = (published(f"BZ-KOREA.{period}", f"from={day}&to={day}")[0] for period in ("L2", "L3"))
    right = Decimal(second["mean"]) + 40

    editor.goto(f"/desk/BZ-KOREA/{day}/")
    editor.get_by_role("link", name="Correct…").click()
    editor.get_by_label("New low of BZ-KOREA.L2").fill(str(right))
    editor.select_option("[name=category]", "clerical")
    editor.fill("[name=reason]", "The deal was keyed in forty dollars low.")
    editor.get_by_role("button", name="Show the prices affected").click()
    expect(editor.locator("#impact")).to_contain_text("BZ-KOREA-MARKER-MONTH")
    editor.get_by_role("button", name="Request this correction").click()
    expect(editor.locator("#messages")).to_contain_text("Requested")

    supervisor = sign_in(new_page, stack, "supervisor")
    supervisor.goto(editor.url)
    supervisor.get_by_role("button", name="Approve").click()
    supervisor.get_by_role("button", name="Release with a notice").click()
    expect(supervisor.locator("#messages")).to_contain_text("Released")

    changes = call(editor, stack, "subscriber", f"changes/?after={feed['cursor']}")["results"]
    corrected = {
        each["symbol"]: Decimal(each["mean"])
        for each in changes
        if (each["status"], each["date"]) == ("corrected", day)
    }
    month = [Decimal(each["mean"]) for each in published("BZ-KOREA-MARKER", f"from={day[:8]}01&to={day}")]
    corrected.pop("BZ-KOREA-MARKER-WEEK", None)  # the demo has it for one day, which may be this one
    assert corrected == {
        "BZ-KOREA.L2": right,
        "BZ-KOREA-MARKER": cents((right + Decimal(third["mean"])) / 2),
        "BZ-KOREA-MARKER-MONTH": cents(sum(month) / len(month)),
    }
    subscriber = sign_in(new_page, stack, "subscriber")
    subscriber.goto("/notices/?kind=correction")
    expect(subscriber.locator("main")).to_contain_text("BZ-KOREA")
