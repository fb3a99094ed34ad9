"""Where this desk keeps its data, and how to reach its servers."""

import os
from dataclasses import dataclass
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any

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
_LOOPBACK_NAMES = ["127.0.0.1", "localhost", "[::1]"]


@dataclass(frozen=True)
class Config:
    data_dir: Path
    database: dict[str, Any]
    broker_url: str
    secret_key: str
    allowed_hosts: list[str]
    url: str  # where people reach the desk, for links in e-mail
    sender: str
    proxies: int  # in front of the web server, each adding to X-Forwarded-For
    calls_a_minute: int
    webhook_networks: list[IPv4Network | IPv6Network]  # private ones that webhooks may reach
    demo: bool


def load() -> Config:
    """Read the environment. Starts nothing and writes nothing."""
    folder = chosen_folder()
    return Config(
        data_dir=folder.path,
        database=_database(folder),
        broker_url=os.environ.get("REDIS_URL") or Broker(folder).url,
        secret_key=os.environ.get("SPOTDESK_SECRET_KEY") or folder.secret_key(),
        allowed_hosts=[*_LOOPBACK_NAMES, *os.environ.get(HOSTS_VARIABLE, "").replace(",", " ").split()],
        url=os.environ.get(URL_VARIABLE, "").rstrip("/"),
        sender=os.environ.get("SPOTDESK_MAIL_FROM", "spotdesk@localhost"),
        proxies=_count("SPOTDESK_PROXIES", 0),
        calls_a_minute=_count("SPOTDESK_CALLS_A_MINUTE", 600),
        webhook_networks=_networks("SPOTDESK_WEBHOOK_NETWORKS"),
        demo=_is_demo(folder),
    )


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


def connection_parameters(folder: DataFolder) -> dict[str, Any]:
    """As libpq names them."""
    return {"connect_timeout": 5, **(_read_database_url() if has_external_database() else Postgres(folder).address)}


def _database(folder: DataFolder) -> dict[str, Any]:
    parameters = connection_parameters(folder)
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": parameters.pop("dbname"),
        **{name.upper(): parameters.pop(name, "") for name in ("user", "password", "host", "port")},
        "OPTIONS": parameters,
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }


def _read_database_url() -> dict[str, Any]:
    try:
        parameters = conninfo_to_dict(os.environ["DATABASE_URL"])
    except psycopg.ProgrammingError:
        parameters = {}  # libpq's own message would repeat the password
    if not parameters.get("dbname"):
        raise StartError("DATABASE_URL must look like postgres://USER:PASSWORD@HOST:PORT/NAME.")
    return parameters


def _is_demo(folder: DataFolder) -> bool:
    """An unreadable folder must not stop a command that never opens it; those that do, check for themselves."""
    try:
        marker = folder.marker()
    except StartError:
        return False
    return marker is not None and marker.demo
