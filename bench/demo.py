"""The demo's first start."""

import subprocess
import sys
import time
from pathlib import Path

from bench.client import Failed
from bench.table import Figure

_SPOTDESK = [sys.executable, str(Path(__file__).resolve().parent.parent / "manage.py")]


def measure(folder: Path) -> Figure:
    started = time.perf_counter()
    command = [*_SPOTDESK, "up", "--demo", "--port", "0", "--data-dir", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as desk:
        try:
            if not any(line.startswith("Ready at") for line in desk.stdout or ()):
                raise Failed("The demo did not start.")
            return Figure("The demo, from an empty folder to ready", time.perf_counter() - started, "s", under=60)
        finally:
            desk.terminate()
            desk.communicate()
