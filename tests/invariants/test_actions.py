"""Somebody has asked of every write whether one person could move a price with it, and then approve that price."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]
REGISTER = Path(__file__).with_name("actions.txt")
CLASSES = ("none", "second", "hand")


def actions_in(source):
    """Read, not imported, so that an action in a module which nothing has loaded yet is found too."""
    tree = ast.parse(source)
    imported = (name for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) for name in node.names)
    spellings = {"action", *(name.asname for name in imported if name.name == "action")}
    for node in ast.walk(tree):
        marks = node.decorator_list if isinstance(node, ast.FunctionDef) else ()
        if any(ast.unparse(mark).rpartition(".")[2] in spellings for mark in marks):
            yield node.name


def test_an_action_is_found_however_its_mark_is_spelt():
    source = "from x import action as write\n@write\ndef a(): ...\n@trail.action\ndef b(): ...\n@cache\ndef c(): ..."
    assert list(actions_in(source)) == ["a", "b"]


def test_every_action_is_classed():
    found = {
        ".".join([*path.relative_to(ROOT).with_suffix("").parts, name])
        for package in ("assessor", "deals", "publishing")
        for path in (ROOT / package).rglob("*.py")
        if "action" in (source := path.read_text())
        for name in actions_in(source)
    }
    lines = [line.split(maxsplit=2) for line in REGISTER.read_text().splitlines() if line and line[0] != "#"]
    classed = [name for name, *_ in lines]
    assert sorted(found - set(classed)) == [], f"Class these in {REGISTER.relative_to(ROOT)}."
    assert sorted(classed) == sorted(found), "A line is repeated, or its action has gone."
    assert [line for line in lines if len(line) < 3 or line[1] not in CLASSES] == [], "Give a class and a reason."
