"""HTML as lines of text. Nothing that it points to is looked at.

The standard library's parser takes quadratic time over unclosed tags, and anybody can send the desk an e-mail.
"""

import html
import re

from deals.messages.formats import limits, texts

_TAG = re.compile(r"""<!--|<[!?][^<>]*+>|<(/?)([a-zA-Z][^\s/<>]*+)(?:="[^"<]*+"|='[^'<]*+'|[^<>])*+>""")
_UNSEEN = {name: re.compile(rf"(?i)</{name}\s*>") for name in ("script", "style", "title", "xml")}
_COMMENT_END = re.compile("-->")
_BLOCKS = {
    "p",
    "div",
    "br",
    "hr",
    "li",
    "ul",
    "ol",
    "dt",
    "dd",
    "pre",
    "caption",
    *(f"h{size}" for size in range(1, 7)),
}
_SPACES = re.compile(r"\s+")
_LONG_NUMBER = re.compile(r"&#(?=\d{9})")
_CELL = " | "


def html_text(markup: str) -> str:
    limits.require_markup_size(len(markup))
    page, place = _Page(), 0
    while tag := _TAG.search(markup, place):
        page.write(markup[place : tag.start()])
        place, name = tag.end(), (tag[2] or "").lower()
        opens = not tag[1] and not tag[0].endswith("/>")
        if closing := _COMMENT_END if tag[0] == "<!--" else _UNSEEN.get(name) if opens else None:
            end = closing.search(markup, place)
            if end is None:
                break  # the rest is shown as it stands rather than lost
            place = end.end()
        else:
            page.mark(name, opens=not tag[1])
    page.write(markup[place:])
    page.end_line()
    return re.sub(r"\n{3,}", "\n\n", texts.storable("\n".join(page.lines))).strip("\n")


class _Page:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self._words: list[str] = []
        self._quotes = 0
        self._cells = 0  # begun in this row
        self._broken = False  # a block ended inside a cell
        self._preformatted = False

    def write(self, markup: str) -> None:
        text = html.unescape(_LONG_NUMBER.sub("&amp;#", markup))
        if self._broken and text.strip():
            self.end_line()
        first, *others = text.split("\n") if self._preformatted else [text]
        self._words.append(first)
        for line in others:
            self.end_line(even_if_empty=True)
            self._words.append(line)

    def mark(self, name: str, *, opens: bool) -> None:
        if name in {"td", "th"}:
            self._broken = False
            if opens:
                self._words.append(_CELL if self._cells else "")
                self._cells += 1
        elif name in {"tr", "table"}:
            self.end_line()
            self._cells = 0
        elif name == "blockquote":
            self.end_line()
            self._quotes = max(0, self._quotes + (1 if opens else -1))
        elif name in _BLOCKS:
            self._preformatted = opens if name == "pre" else self._preformatted
            self._end_block(name, opens=opens)
        elif name in {"s", "strike", "del"}:
            self._words.append(" [struck out: " if opens else "] ")
        elif name == "sup" and opens:
            self._words.append(" ")  # or two and a half would read 21/2

    def _end_block(self, name: str, *, opens: bool) -> None:
        if not self._cells:
            self.end_line(even_if_empty=name == "br")
        elif name == "br" or not opens:
            self._broken = True  # Outlook wraps each cell in a paragraph, which must not end the row

    def end_line(self, *, even_if_empty: bool = False) -> None:
        words = "".join(self._words)
        line = _SPACES.sub(" ", words).strip()
        if line == "--" and words.endswith((" ", "\u00a0")):
            line = "-- "
        if line.strip("| "):
            self.lines.append("> " * min(self._quotes, limits.MAX_DEPTH) + line)
        elif even_if_empty or "\u00a0" in words:
            self.lines.append("")
        self._words, self._broken = [], False
