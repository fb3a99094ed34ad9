import os
import subprocess
import sys
from importlib.resources import files

import pytest


@pytest.mark.parametrize("module", ["assessor.engine.hours", "assessor.settings", "deals.sheets.mapping"])
def test_zones_come_from_the_locked_package_whatever_the_machine_has(tmp_path, module):
    (tmp_path / "America").mkdir()
    (tmp_path / "America/New_York").write_bytes(files("tzdata").joinpath("zoneinfo/Asia/Tokyo").read_bytes())
    script = (
        f"import datetime, zoneinfo; zoneinfo.ZoneInfo('America/New_York'); import {module};"
        "print(datetime.datetime(2026, 1, 5, tzinfo=zoneinfo.ZoneInfo('America/New_York')).strftime('%z'))"
    )
    environment = {**os.environ, "PYTHONTZPATH": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) == "-0500\n"
