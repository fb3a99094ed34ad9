"""Where this desk keeps its data, and how to reach its servers."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import environ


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
    env = environ.Env()
    return Config(
        data_dir=Path(env.str("SPOTDESK_DATA_DIR", "/var/tmp/spotdesk")),
        database=env.db_url("DATABASE_URL", "postgres:///spotdesk"),
        broker_url=env.str("REDIS_URL", "memory://"),
        secret_key=env.str("SPOTDESK_SECRET_KEY", "unset"),
        allowed_hosts=["127.0.0.1", "localhost"],
        demo=False,
    )
