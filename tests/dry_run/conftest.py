import json
from dataclasses import dataclass

import pytest
from django.core.management import call_command


@dataclass
class Run:
    code: int
    out: str
    err: str

    def of(self, symbol):
        return [row for row in json.loads(self.out) if row["symbol"] == symbol]


@pytest.fixture
def assess(tmp_path, capsys):
    """Run the command. Each keyword is the text of a file, given with the option of that name."""

    def run(*arguments, sheet=None, **files):
        words = ["--format", "json", *map(str, arguments)]
        for name, text in ({"sheet": sheet} if sheet else {}).items() | files.items():
            path = tmp_path / name
            path.write_text(text, encoding="utf-8")
            words += [str(path)] if name == "sheet" else [f"--{name.replace('_', '-')}", str(path)]
        try:
            call_command("assess", *words)
            code = 0
        except SystemExit as stop:
            code = stop.code
        return Run(code, *capsys.readouterr())

    return run
