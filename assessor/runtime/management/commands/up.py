"""`spotdesk up`. It runs before Django is set up, because the settings read the folder that it prepares."""

import json
import os
from argparse import ArgumentParser, ArgumentTypeError
from contextlib import closing
from ipaddress import ip_address
from typing import Any

import django
from django.core.management import BaseCommand, call_command
from django.db import connections

from assessor.runtime import config, external
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder, Marker
from assessor.runtime.garbage import collected_seldom
from assessor.runtime.listener import Address, Listener
from assessor.runtime.signals import interrupt_on_stop_signals
from assessor.runtime.supervisor import Supervisor


class Command(BaseCommand):
    help = "Run the desk until Ctrl-C: database, broker, web server, worker and scheduler."
    requires_system_checks = ()
    suppressed_base_arguments = {"--verbosity", "--settings", "--pythonpath", "--no-color", "--force-color"}

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.allow_abbrev = False  # or `--data DIR` would be accepted here and then ignored
        parser.add_argument("--demo", action="store_true", help="run a desk of invented data, in a folder of its own")
        parser.add_argument("--port", type=port_number, default=8000, help="8000 unless given; 0 takes any free port")
        parser.add_argument("--host", type=ip_address, default="127.0.0.1", help="the IP address to listen on")
        # `assessor.cli` takes this one out for every command. It is declared for the sake of --help.
        parser.add_argument("--data-dir", metavar="DIR", help="where the desk keeps its data")

    def handle(self, *args: Any, demo: bool, host: Address, port: int, **options: Any) -> None:
        if demo and not host.is_loopback:
            raise StartError("The demo listens on loopback only. Leave out --host.")
        interrupt_on_stop_signals()
        try:
            self._run(_prepare_folder(demo=demo), host, port, demo=demo)
        except KeyboardInterrupt:
            self._say("Stopped.")

    def _run(self, folder: DataFolder, host: Address, port: int, *, demo: bool) -> None:
        supervisor = Supervisor(folder)
        servers = config.embedded_servers(folder)
        with supervisor.in_charge(), closing(Listener.open(host, port)) as listener:
            self._say(f"Starting {'the demo' if demo else 'the desk'} in {folder.path}")
            os.environ[config.HOSTS_VARIABLE] = f"{os.environ.get(config.HOSTS_VARIABLE, '')},{listener.host}"
            os.environ.setdefault(config.URL_VARIABLE, listener.url)
            with servers.in_use():
                self._prepare_records(folder, listener.url, demo=demo)
                with supervisor.serving(listener):
                    self._say(f"Ctrl-C stops it. Logs are in {folder.logs}")
                    self._say(f"Ready at {listener.url}")
                    supervisor.watch(listener, servers, self._say)

    def _prepare_records(self, folder: DataFolder, url: str, *, demo: bool) -> None:
        with collected_seldom():
            django.setup()
            call_command("migrate", interactive=False, verbosity=0)
        if demo:
            call_command("seed_demo")
            self._say(_logins(folder))
        else:
            call_command("setup_link", base_url=url)
        connections.close_all()

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(f"{text!r} is not a number from 0 to 65535")
    return int(text)


def _prepare_folder(*, demo: bool) -> DataFolder:
    """A folder is marked only once nothing speaks against it."""
    folder = config.chosen_folder(demo=demo)
    os.environ[config.DATA_DIR_VARIABLE] = str(folder.path)
    wanted = Marker(demo=demo, external_database=config.has_external_database())
    if folder.marker():
        folder.require(wanted)
    if wanted.external_database:
        external.require_database(demo=demo)
    folder.claim(wanted)
    return folder


def _logins(folder: DataFolder) -> str:
    path = folder.path / "demo-accounts.json"
    accounts = json.loads(path.read_text(encoding="utf-8"))
    rows = [("User", "Password"), *((name, account["password"]) for name, account in accounts.items())]
    return "\n".join(["", *(f"  {name:<13}{password}" for name, password in rows), "", f"API tokens are in {path}"])
