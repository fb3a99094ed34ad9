"""Reading what subscribers are sent."""

import io
import zipfile

import pypdf

from assessor.audit import archive
from publishing.subscribers.models import DueIssue, Issue
from publishing.subscribers.reports import issuing


def issue_all():
    issuing.sweep()
    issuing.sweep()
    assert not DueIssue.objects.exists()
    return list(Issue.objects.order_by("pk"))


def text_of(content):
    """A PDF's words, a workbook's XML, or anything else as it is."""
    if content.startswith(b"%PDF"):
        return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages).split())
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as parts:
            return " ".join(parts.read(name).decode() for name in parts.namelist())
    return content.decode()


def file_text(file):
    return text_of(archive.read(file))


def body(response):
    assert response.status_code == 200, response.status_code
    return b"".join(response.streaming_content) if response.streaming else response.content
