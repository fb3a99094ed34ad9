"""A pytest plugin: whole desks started by `spotdesk up`, and a browser to visit them."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from assessor.runtime.folder import DataFolder
from assessor.runtime.processes import Process, wait_until

PATIENCE_SECONDS = 400
PROCESS_NAMES = ("scheduler", "worker", "web", "broker", "database")
QUIET_CHROMIUM = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


@dataclass
class Stack:
    """A desk driven from outside, as an operator would. `options` go to `subprocess`."""

    data_dir: Path
    console: Path
    python: str = sys.executable
    program: Path = Path(__file__).parent.parent / "manage.py"
    options: dict = field(default_factory=dict)
    supervisor: subprocess.Popen | None = None
    url: str = ""

    @property
    def output(self):
        """What the latest `up` has printed."""
        return self.console.read_text()

    @property
    def accounts(self):
        return json.loads((self.data_dir / "demo-accounts.json").read_text())

    def start(self, *args):
        """`spotdesk up` on a free port; returns once it is ready."""
        with self.console.open("w") as console:
            command = self._command("up", "--port", "0", *args)
            self.supervisor = subprocess.Popen(command, stdout=console, stderr=console, **self.options)
        wait_until(lambda: self.supervisor.poll() is not None or self._ready_line(), PATIENCE_SECONDS)
        ready = self._ready_line()
        assert ready, f"The desk did not start:\n{self.output}"
        self.url = ready[1]
        return self

    def run(self, *args):
        """Any command on this desk; returns the `CompletedProcess`, whatever its exit code."""
        command = self._command(*args)
        return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_SECONDS, **self.options)

    def stop(self, how=signal.SIGTERM):
        self.supervisor.send_signal(how)
        return self.supervisor.wait(PATIENCE_SECONDS)

    def pid(self, name):
        return int((self.data_dir / "run" / f"{name}.pid").read_text())

    def close(self):
        """Leaves nothing running, whatever the test did."""
        if self.supervisor:
            self.stop()
        folder = DataFolder.at(self.data_dir)
        if folder.run.exists():
            for name in PROCESS_NAMES:
                Process(folder, name).stop()
            shutil.rmtree(folder.sockets, ignore_errors=True)
            shutil.rmtree(folder.cluster, ignore_errors=True)  # pytest keeps its temporary folders for a while

    def _command(self, *args):
        return [self.python, self.program, *map(str, args), "--data-dir", self.data_dir]

    def _ready_line(self):
        return re.search(r"^Ready at (\S+)\n", self.output, re.MULTILINE)


def stack_in(folder, **fields):
    return Stack(**{"data_dir": folder / "data", "console": folder / "console.txt", **fields})


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """The running demo, shared by the session."""
    with closing(stack_in(tmp_path_factory.mktemp("demo"))) as demo:
        yield demo.start("--demo")


@pytest.fixture
def new_stack(tmp_path_factory):
    """Further desks, not yet started: `new_stack().start()` is an empty one, `.start("--demo")` a demo."""
    with ExitStack() as stacks:
        yield lambda **fields: stacks.enter_context(closing(stack_in(tmp_path_factory.mktemp("desk"), **fields)))


@pytest.fixture(scope="module")
def browser():
    """One per module: while Playwright's event loop runs, Django refuses to use the database in this thread."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Browser tests need `chromium` on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)


@pytest.fixture
def new_page(browser):
    """`new_page(**context_options)` is another person's browser. An uncaught script error or a 5xx fails the test."""
    problems = []

    def note_server_error(response):
        if response.status >= 500:
            problems.append(f"{response.url} answered {response.status}")

    with ExitStack() as contexts:

        def open_page(**options):
            context = contexts.enter_context(browser.new_context(**options))
            context.on("weberror", lambda event: problems.append(f"Script error: {event.error}"))
            context.on("response", note_server_error)
            return context.new_page()

        yield open_page
    assert not problems, "\n".join(problems)
