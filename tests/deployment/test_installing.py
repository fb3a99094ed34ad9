"""The demo, run from an installation that knows nothing of the checkout."""

import re

import pytest

from tests.deployment.conftest import CHECKOUT
from tests.runtime.caller import Caller

pytestmark = pytest.mark.deployment


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_from_an_installation(installed, new_stack, source):
    if source == "git":  # the dependencies stay, since installing them again would only take time
        installed.pip("uninstall", "--yes", "spotdesk")
        installed.pip("install", "--constraint", CHECKOUT / "requirements.lock", f"git+{CHECKOUT.as_uri()}")
    options = {"cwd": installed.home, "env": installed.env}
    demo = new_stack(python=installed.programs / "python", program=installed.programs / "spotdesk", options=options)
    demo.start("--demo")
    api = Caller(demo.url, {name: account["token"] for name, account in demo.accounts.items()})

    page = api.request("GET", "/sign-in/").text
    assets = re.findall(r'"(/static/[^"]+)"', page)
    assert {api.request("GET", path).status for path in assets} == {200}
    assert ("80.00", "81.00", 1) in api.publish("PRACTICE", "80.00", "81.00")
