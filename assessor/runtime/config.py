"""Where this desk keeps its data, and how to reach its servers."""

import os
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psycopg
from psycopg.conninfo import conninfo_to_dict

from assessor.runtime.broker import Broker
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder
from assessor.runtime.postgres import Postgres
from assessor.runtime.servers import Server, Servers

DATA_DIR_VARIABLE = "SPOTDESK_DATA_DIR"
HOSTS_VARIABLE = "SPOTDESK_ALLOWED_HOSTS"
URL_VARIABLE = "SPOTDESK_URL"
OWNER_VARIABLE = "DATABASE_OWNER_URL"
_LOOPBACK_NAMES = ["127.0.0.1", "localhost", "[::1]"]


@dataclass(frozen=True)
class Config:
    data_dir: Path
    database: dict[str, Any]
    database_owner: dict[str, Any]  # the same, on a desk with one role
    broker_url: str
    secret_key: str
    allowed_hosts: list[str]
    url: str  # where people reach the desk, for links in e-mail
    sender: str
    proxies: int  # in front of the web server, each adding to X-Forwarded-For
    calls_a_minute: int
    webhook_networks: list[IPv4Network | IPv6Network]  # private ones that webhooks may reach
    mailbox_networks: list[IPv4Network | IPv6Network]  # private ones that mail servers may be on
    demo: bool


def load() -> Config:
    """Read the environment. Starts nothing and writes nothing."""
    folder = chosen_folder()
    return Config(
        data_dir=folder.path,
        database=_for_django(connection_parameters(folder)),
        database_owner=_for_django(connection_parameters(folder, owner=True)),
        broker_url=os.environ.get("REDIS_URL") or Broker(folder).url,
        secret_key=os.environ.get("SPOTDESK_SECRET_KEY") or folder.secret_key(),
        allowed_hosts=[
            *_LOOPBACK_NAMES,
            *_public_host(),
            *os.environ.get(HOSTS_VARIABLE, "").replace(",", " ").split(),
        ],
        url=os.environ.get(URL_VARIABLE, "").rstrip("/"),
        sender=os.environ.get("SPOTDESK_MAIL_FROM", "spotdesk@localhost"),
        proxies=_count("SPOTDESK_PROXIES", 0),
        calls_a_minute=_count("SPOTDESK_CALLS_A_MINUTE", 600),
        webhook_networks=_networks("SPOTDESK_WEBHOOK_NETWORKS"),
        mailbox_networks=_networks("SPOTDESK_MAILBOX_NETWORKS"),
        demo=_is_demo(folder),
    )


def _public_host() -> list[str]:
    if not (url := os.environ.get(URL_VARIABLE)):
        return []
    with suppress(ValueError):
        if url.startswith(("http://", "https://")) and (host := urlsplit(url).hostname):
            return [f"[{host}]" if ":" in host else host]
    raise StartError(f"{URL_VARIABLE} must look like https://HOST or http://HOST:PORT.")


def _count(variable: str, otherwise: int) -> int:
    text = os.environ.get(variable) or str(otherwise)
    if not text.isdecimal():
        raise StartError(f"{variable} must be a whole number.")
    return int(text)


def _networks(variable: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each) for each in os.environ.get(variable, "").replace(",", " ").split()]
    except ValueError as error:
        raise StartError(f"{variable} must list networks such as 10.1.0.0/16: {error}.") from None


def chosen_folder(*, demo: bool = False) -> DataFolder:
    named = os.environ.get(DATA_DIR_VARIABLE)
    return DataFolder.at(named) if named else DataFolder.default(demo=demo)


def has_external_database() -> bool:
    return bool(os.environ.get("DATABASE_URL"))


def embedded_servers(folder: DataFolder, *, durable: bool = True) -> Servers:
    """Those that the environment does not supply."""
    servers: list[Server] = []
    if not has_external_database():
        servers.append(Postgres(folder, durable=durable))
    if not os.environ.get("REDIS_URL"):
        servers.append(Broker(folder))
    return Servers(folder, servers)


def connection_parameters(folder: DataFolder, *, owner: bool = False) -> dict[str, Any]:
    """As libpq names them: the application's, or those of the role that owns the tables."""
    if not has_external_database():
        address = Postgres(folder).address(owner=owner)
    else:
        address = _read_database_url("DATABASE_URL")
        if owner and os.environ.get(OWNER_VARIABLE):
            application, address = address, _read_database_url(OWNER_VARIABLE)
            if address["dbname"] != application["dbname"] or address.get("user") == application.get("user"):
                raise StartError(f"{OWNER_VARIABLE} must name the same database as DATABASE_URL, and another user.")
    return {"connect_timeout": 5, **address}


def _for_django(parameters: dict[str, Any]) -> dict[str, Any]:
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": parameters.pop("dbname"),
        **{name.upper(): parameters.pop(name, "") for name in ("user", "password", "host", "port")},
        "OPTIONS": parameters,
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }


def _read_database_url(variable: str) -> dict[str, Any]:
    try:
        parameters = conninfo_to_dict(os.environ[variable])
    except psycopg.ProgrammingError:
        parameters = {}  # libpq's own message would repeat the password
    if not parameters.get("dbname"):
        raise StartError(f"{variable} must look like postgres://USER:PASSWORD@HOST:PORT/NAME.")
    return parameters


def _is_demo(folder: DataFolder) -> bool:
    """An unreadable folder must not stop a command that never opens it; those that do, check for themselves."""
    try:
        marker = folder.marker()
    except StartError:
        return False
    return marker is not None and marker.demo
