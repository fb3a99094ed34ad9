"""Making evidence packs, and changing them afterwards."""

import io
import json
import zipfile

from assessor.audit import archive
from publishing.compliance.packs import actions, container
from publishing.compliance.packs.checking import check_pack
from tests.desk import TODAY


def make(desk, first=TODAY, last=TODAY, **asked):
    """The pack's files by name."""
    pack = actions.ask(first=first, last=last, by=desk.compliance, **asked)
    actions.make_next()
    pack.refresh_from_db()
    assert pack.state == "ready", pack.problem
    return unzipped(archive.read(pack.file))


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as pack:
        return {name: pack.read(name) for name in pack.namelist()}


def saved(files, folder):
    with zipfile.ZipFile(path := folder / "pack.zip", "w") as pack:
        for name, content in files.items():
            pack.writestr(name, content)
    return path


def checked(files, folder):
    return check_pack(saved(files, folder))


def records(files, label):
    return json.loads(files[f"records/{label}.json"])


def signed_anew(files, label, change):
    """As whoever holds the key could do it."""
    rows = records(files, label)
    change(rows)
    kept = {name: content for name, content in files.items() if name not in (container.MANIFEST, container.SIGNATURE)}
    return unzipped(container.packed(kept | {f"records/{label}.json": container.as_json(rows)}))
