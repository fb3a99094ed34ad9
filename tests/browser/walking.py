"""Steps that browser tests share."""

from playwright.sync_api import expect

expect.set_options(timeout=30_000)


def sign_in(new_page, stack, name, **options):
    page = new_page(base_url=stack.url, **options)
    page.set_default_timeout(60_000)
    page.goto("/sign-in/")
    page.fill("[name=username]", name)
    page.fill("[name=password]", stack.accounts[name]["password"])
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: "/sign-in/" not in url)
    return page


def call(page, stack, name, path, body=None):
    """The API, as that person."""
    headers = {"Authorization": f"Token {stack.accounts[name]['token']}"}
    answer = page.request.fetch(
        f"{stack.url}/api/v1/{path}", method="GET" if body is None else "POST", data=body, headers=headers
    )
    assert answer.ok, answer.text()
    return answer.json()
