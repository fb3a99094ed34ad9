"""The table's markup, a piece at a time, so that a refresh can send only the pieces that changed."""

import hashlib
import re
from functools import lru_cache
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from publishing.blotter.rows import Row
from publishing.blotter.table import NEEDS_A_HUMAN, Table

MARK_LENGTH = 8
_INDENTS = re.compile(r"\s*\n\s*")


class Piece(NamedTuple):
    id: str
    mark: str  # of its markup
    html: SafeString


def pieces(table: Table) -> list[Piece]:
    return [piece for group in table.groups for piece in (_heading(group.title), *map(_row, group.rows))]


def joined(all_pieces: list[Piece]) -> SafeString:
    return SafeString("".join(piece.html for piece in all_pieces))


@lru_cache(maxsize=4096)
def _row(row: Row) -> Piece:
    return _piece(row.id, "blotter/row.html", {"row": row})


@lru_cache(maxsize=1024)
def _heading(title: str) -> Piece:
    return _piece(f"group_{_mark(title)}", "blotter/group.html", {"title": title, "is_urgent": title == NEEDS_A_HUMAN})


def _piece(id: str, template: str, context: dict[str, object]) -> Piece:
    html = _INDENTS.sub(" ", render_to_string(template, context | {"id": id})).strip()
    mark = _mark(html)
    return Piece(id, mark, SafeString(html.replace("<tbody ", f'<tbody data-mark="{mark}" ', 1)))


def _mark(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:MARK_LENGTH]
