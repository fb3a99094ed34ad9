"""Reads table.txt, and the other text files beside it."""

from dataclasses import dataclass
from pathlib import Path
from string import Template

import yaml

ROLES = ("anonymous", "assessor", "supervisor", "compliance", "auditor", "administrator", "subscriber")
GROUPS = {role: {role} for role in ROLES} | {
    "nobody": set(),
    "editorial": {"assessor", "supervisor"},
    "oversight": {"compliance", "auditor"},
    "desk": {"assessor", "supervisor", "compliance", "auditor"},
    "staff": set(ROLES) - {"anonymous", "subscriber"},
    "signed-in": set(ROLES) - {"anonymous"},
    "anyone": set(ROLES),
}


@dataclass(frozen=True)
class Line:
    place: str
    verb: str
    path: str
    who: str
    body: str = ""

    def __str__(self):
        return f"{self.place} {self.verb} {self.path}"

    @property
    def method(self):
        return "POST" if self.verb == "ASK" else self.verb

    @property
    def reads(self):
        return self.verb in ("GET", "ASK")

    @property
    def is_api(self):
        return self.path.startswith("/api/")

    @property
    def roles(self):
        return set().union(*(GROUPS[name] for name in self.who.split("+")))

    def address(self, names):
        return Template(self.path).substitute(names)

    def data(self, names):
        """Every value is a string, as in a form."""
        return yaml.load(f"{{{Template(self.body).substitute(names)}}}", yaml.BaseLoader) if self.body else {}


def lines():
    return [
        Line(f"{path.name}:{number}", *text.split(maxsplit=3))
        for path in sorted(Path(__file__).parent.glob("*.txt"))
        for number, text in enumerate(path.read_text().splitlines(), start=1)
        if text and not text.startswith("#")
    ]
