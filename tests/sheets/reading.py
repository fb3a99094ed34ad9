"""Read a sheet given as text, against the catalogue."""

import os
from pathlib import Path

import pytest

from assessor.tables.files import File
from deals.log.sheet_rows import read_inputs
from deals.sheets import mapping_files
from publishing.assessments.dry_run import Rules

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"


def as_file(content):
    return content if isinstance(content, File) else File("sheet.csv", content.encode())


def mapping(text):
    return mapping_files.parse(text) if isinstance(text, str) else text


def read(content, settings="", **options):
    defaults = {"market": "USGC-UNL", "source": "Broker One"}
    return read_inputs(as_file(content), Rules().on, mapping(settings), **defaults | options)


def reported(content, settings="", **options):
    reading = read(content, settings, **options)
    assert (reading.questions, reading.problems) == ((), [])
    return [row.reported for row in reading.rows]


def public(name):
    if not (folder := os.environ.get("SPOTDESK_PUBLIC_DATA")):
        pytest.skip("SPOTDESK_PUBLIC_DATA is not set")
    return Path(folder, name)


def public_file(name):
    return File(name, public(name).read_bytes())
