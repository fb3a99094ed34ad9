from pathlib import Path

import pytest

from tests.messages.reading import verdicts

FILES = sorted(Path(__file__).with_name("lines").glob("*.toml"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_no_labelled_line_is_read_wrongly_or_lost(path):
    assert [text for text, verdict in verdicts(path) if verdict in ("wrong", "missed")] == []


def test_most_labelled_lines_need_no_question():
    judged = [verdict for path in FILES for _, verdict in verdicts(path)]
    assert judged.count("right") >= 0.85 * len(judged) > 0
