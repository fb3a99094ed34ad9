"""The services of docker-compose.yml as plain processes. Only addresses and paths are changed."""

import os
import re
import shutil
import subprocess
import tempfile
from contextlib import ExitStack
from dataclasses import dataclass, field

import yaml

from assessor.runtime.folder import DataFolder
from assessor.runtime.processes import Process
from tests import debian
from tests.deployment.conftest import CHECKOUT, Installation


def read(variables):
    """What Compose makes of the file, having checked it against its schema. It needs no Docker engine for that."""
    program = shutil.which("docker-compose") or debian.lacking("docker-compose")
    with tempfile.NamedTemporaryFile() as empty:  # in place of the developer's own .env
        command = [program, "--file", CHECKOUT / "docker-compose.yml", "--env-file", empty.name, "config"]
        return subprocess.run(command, env={"PATH": os.defpath, **variables}, capture_output=True, text=True)


@dataclass
class Deployment:
    variables: dict
    installation: Installation
    folder: DataFolder
    running: ExitStack
    ports: dict = field(default_factory=lambda: {"5432": debian.free_port(), "6379": debian.free_port()})

    def service(self, name, copy=1):
        """As the file has it, but on this machine's loopback."""
        port = self.ports.setdefault(f"{name}-{copy}", debian.free_port())
        swaps = {
            r"@(database|broker):": "@127.0.0.1:",
            r"0\.0\.0\.0": "127.0.0.1",
            r"\b(5432|6379|8000)\b": lambda found: str(self.ports.get(found[1], port)),
            r"/tmp/pulse|(?<=: )/data": lambda found: (
                f"{self.folder.path}/" + ("files" if found[0] == "/data" else f"{name}-{copy}.pulse")
            ),
        }
        text = yaml.safe_dump(self.services[name], width=10_000)
        for pattern, local in swaps.items():
            text = re.sub(pattern, local, text)
        return yaml.safe_load(text)

    def __post_init__(self):
        done = read(self.variables)
        assert done.returncode == 0, done.stderr
        self.services = yaml.safe_load(done.stdout)["services"]
        (self.folder.path / "files").mkdir()

    def env(self, name, copy=1):
        return self.installation.env | self.service(name, copy)["environment"]

    def start_database(self):
        service = self.service("database")
        login = (service["environment"][f"POSTGRES_{name}"] for name in ("USER", "PASSWORD", "DB"))
        self.running.enter_context(debian.postgres(self.ports["5432"], *login, options=service["command"][1:]))

    def start(self, name, copy=1, *more):
        process = Process(self.folder, f"{name}-{copy}")
        self.running.callback(process.stop)
        process.start([*self.service(name, copy)["command"], *more], cwd=self.folder.path, env=self.env(name, copy))
        return process

    def run(self, name, command=None, copy=1):
        """The service's command to its end, or another in its environment."""
        command = command or self.service(name, copy)["command"]
        return subprocess.run(command, cwd=self.folder.path, env=self.env(name, copy), capture_output=True, text=True)

    def is_healthy(self, name, copy=1):
        kind, *words = self.service(name, copy)["healthcheck"]["test"]
        return self.run(name, words if kind == "CMD" else ["sh", "-c", *words], copy).returncode == 0

    def url(self, copy):
        return f"http://127.0.0.1:{self.ports[f'web-{copy}']}"
