"""Where this desk keeps its data, and how to reach its servers."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import environ

from assessor.runtime.broker import Broker
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder
from assessor.runtime.postgres import Postgres
from assessor.runtime.servers import Server, Servers

DATA_DIR_VARIABLE = "SPOTDESK_DATA_DIR"
HOSTS_VARIABLE = "SPOTDESK_ALLOWED_HOSTS"
_LOOPBACK_NAMES = ["127.0.0.1", "localhost", "[::1]"]


@dataclass(frozen=True)
class Config:
    data_dir: Path
    database: dict[str, Any]
    broker_url: str
    secret_key: str
    allowed_hosts: list[str]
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
        demo=_is_demo(folder),
    )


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


def _database(folder: DataFolder) -> dict[str, Any]:
    database = _external_database() if has_external_database() else Postgres(folder).django_settings()
    options = {"connect_timeout": 5, **database.get("OPTIONS", {})}
    return {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, **database, "OPTIONS": options}


def _external_database() -> dict[str, Any]:
    # The address may hold a password, so no message repeats it.
    problem = "DATABASE_URL must look like postgres://USER:PASSWORD@HOST:PORT/NAME."
    url = os.environ["DATABASE_URL"]
    if not url.startswith(("postgres://", "postgresql://")):
        raise StartError(problem)
    try:
        database: dict[str, Any] = environ.Env.db_url_config(url)
    except ValueError:
        raise StartError(problem) from None
    if not database.get("NAME"):
        raise StartError(problem)
    return database


def _is_demo(folder: DataFolder) -> bool:
    """An unreadable folder must not stop a command that never opens it; those that do, check for themselves."""
    try:
        marker = folder.marker()
    except StartError:
        return False
    return marker is not None and marker.demo
