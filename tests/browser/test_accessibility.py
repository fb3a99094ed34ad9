"""axe-core's WCAG 2.2 A and AA rules, on each role's main pages."""

import pytest
from axe_playwright_python.base import AXE_SCRIPT

from tests.browser.walking import sign_in

WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
# After a page's address, a selector names the link that leads on to the page to check.
PAGES = {
    "public": ["/sign-in/", "/methodology/USGC-UNL/", "/complain/"],
    "editor": [
        "/desk/",
        "/desk/USGC-UNL/",
        "/desk/PRACTICE/",
        "/deals/ a[href^='/deals/']",
        "/inbox/",
        "/sheets/deals/",
        "/markets/PRACTICE/change/",
    ],
    "supervisor": [
        "/queue/",
        "/search/",
        "/search/?q=broker",
        "/sign-off/",
        "/late/",
        "/freezes/ a[href^='/freezes/RACK-CONTRACT/']",
    ],
    "compliance": [
        "/compliance/",
        "/compliance/ a[href^='/compliance/prices/']",
        "/complaints/",
        "/compliance/assurance/",
    ],
    "subscriber": ["/my-prices/", "/prices/USGC-UNL.PROMPT/", "/daily/"],
    "admin": ["/people/", "/people/new/", "/markets/catalogue/"],
}
# The rows of a long table are alike, and checking each would take minutes.
SHORTEN = "document.querySelectorAll('tbody > :nth-child(n+9), datalist > *').forEach((each) => each.remove())"
RUN = "(options) => axe.run(options).then((results) => results.violations)"


def violations(page, rules):
    """The package's own runner loads axe for every run and sends back every pass, which takes far longer."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(f"() => {{ {AXE_SCRIPT} }}")
    found = page.evaluate(RUN, {"runOnly": rules, "resultTypes": ["violations"], "preload": False})
    return [f"{each['id']}: {node['html'][:160]}" for each in found for node in each["nodes"][:3]]


@pytest.mark.parametrize("role", PAGES)
@pytest.mark.thorough
def test_main_pages_meet_wcag_aa_in_light_and_dark(stack, new_page, role):
    page = new_page(base_url=stack.url) if role == "public" else sign_in(new_page, stack, role)
    page.set_viewport_size({"width": 1280, "height": 5000})  # so that a sticky bar covers no row
    found = {}
    for route in PAGES[role]:
        path, _, link = route.partition(" ")
        answer = page.goto(path)
        if link:
            answer = page.goto(page.locator(f"main {link}").first.get_attribute("href"))
        assert answer.ok, route
        page.evaluate(SHORTEN)
        for scheme, rules in (("light", WCAG_AA), ("dark", ["color-contrast", "link-in-text-block"])):
            page.emulate_media(color_scheme=scheme)
            found[f"{route}, {scheme}"] = violations(page, rules)
    problems = [f"{where}: {problem}" for where, each in found.items() for problem in each]
    assert not problems, "\n".join(problems)


@pytest.mark.thorough
def test_search_box_and_menus_meet_wcag_aa_when_open(stack, new_page):
    page = sign_in(new_page, stack, "supervisor")
    page.goto("/notices/")
    found = []
    for opener, opened in (("[data-key='/']", "#found-all"), ("[data-key='?']", "#shortcuts"), (".me", "#own-menu")):
        page.click(opener)
        page.keyboard.type("gulf" if "/" in opener else "")
        page.wait_for_selector(opened)
        for scheme in ("light", "dark"):
            page.emulate_media(color_scheme=scheme)
            found += violations(page, WCAG_AA)
        page.keyboard.press("Escape")
    assert not found, "\n".join(found)


@pytest.mark.parametrize(("role", "path"), [("editor", "/desk/?report=US-REFINED"), ("supervisor", "/sign-off/")])
@pytest.mark.thorough
def test_the_blotter_meets_wcag_aa_with_its_panel_keys_and_entry_line_open(stack, new_page, role, path):
    page = sign_in(new_page, stack, role, viewport={"width": 1440, "height": 5000})
    page.goto(path)
    steps = [("p", "#panel:not([inert]) > *"), ("?", "#shortcuts")]
    steps += [("l-2.25 25kb\n", "#entry-answer form")] if role == "editor" else [("b", "#returning")]
    found = []
    for keys, opened in steps:
        page.focus("td[tabindex]")
        page.keyboard.type(keys)
        page.wait_for_selector(opened)
        for scheme, rules in (("light", WCAG_AA), ("dark", ["color-contrast", "link-in-text-block"])):
            page.emulate_media(color_scheme=scheme)
            found += [f"{opened}, {scheme}: {each}" for each in violations(page, rules)]
        page.keyboard.press("Escape")
    assert not found, "\n".join(found)


def test_the_check_sees_a_field_with_no_label_and_faint_text(new_page):
    page = new_page()
    page.set_content('<html lang="en"><title>Faults</title><input><p style="color: #bbb">Faint words</p></html>')
    assert {each.partition(":")[0] for each in violations(page, WCAG_AA)} == {"label", "color-contrast"}
