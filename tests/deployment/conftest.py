"""The product as it is installed: from a wheel, in an environment outside the checkout."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]


@dataclass
class Installation:
    home: Path

    @property
    def programs(self):
        return self.home / "venv/bin"

    @property
    def env(self):
        inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        return inherited | {"PATH": f"{self.programs}{os.pathsep}{os.environ['PATH']}"}

    def pip(self, *arguments):
        command = [sys.executable, "-m", "pip", "--python", self.programs / "python", "--quiet", *arguments]
        command.append("--disable-pip-version-check")
        done = subprocess.run(command, cwd=self.home, env=self.env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """With only the dependencies that the wheel declares."""
    installation = Installation(home := tmp_path_factory.mktemp("installed"))
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home / "venv"], check=True)
    installation.pip("wheel", "--no-deps", "--wheel-dir", home, CHECKOUT)
    installation.pip("install", "--constraint", CHECKOUT / "requirements.lock", *home.glob("spotdesk-*.whl"))
    return installation
