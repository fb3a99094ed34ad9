"""Seals the names of an existing desk, with the earlier ones that its trail and methodologies tell of."""

import secrets
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db import migrations

from assessor import clock
from assessor.audit.models import seal_of
from assessor.audit.triggers import Trigger
from assessor.canonical import digest

BEARERS = {
    "user": ("people", "username"),
    "company": ("sources", ""),
    "source": ("sources", ""),
    "market": ("markets", "code"),
    "report": ("markets", "code"),
}
TELLING = {
    "person.created": "user",
    "person.changed": "user",
    "company.registered": "company",
    "company.renamed": "company",
    "source.registered": "source",
    "source.renamed": "source",
    "report.created": "report",
    "report.switched_on": "report",
    "report.changed": "report",
}


Told = dict[tuple[str, int], list[tuple[datetime, str, str | None]]]


def told(apps: Any, began: datetime) -> Told:
    """For each kind and key, oldest first: the time, the name, and the username if that is told."""
    found: Told = defaultdict(list)
    payloads = apps.get_model("audit", "Payload").objects.filter(entry__action__in=TELLING).order_by("entry")
    columns = ("entry__action", "entry__at", "entry__subjects", "summary", "before", "after")
    for action, at, subjects, summary, before, after in payloads.values_list(*columns).iterator():
        kind = TELLING[action]
        for key in (int(each.partition(":")[2]) for each in subjects if each.startswith(f"{kind}:")):
            own = found[kind, key]
            if action == "report.switched_on" and own:  # it gives the catalogue's name, and renames nothing
                continue
            if "name" in before and not own:
                own.append((began, before["name"], before.get("username")))
            if action.endswith(".registered"):
                own.append((at, summary.removeprefix(f"Registered the {kind} "), None))
            elif "name" in after:
                own.append((at, after["name"], after.get("username")))
    approvals = apps.get_model("markets", "MethodologyDecision").objects.filter(approved=True).order_by("pk")
    for key, at, document in approvals.values_list("version__market", "at", "version__document").iterator():
        found["market", key].append((at, document["name"], None))
    return found


def names(apps: Any, now: datetime) -> Iterator[dict[str, Any]]:
    """A present name that the trail does not explain holds from now, so the past keeps the one that it does."""
    first = apps.get_model("audit", "Entry").objects.order_by("at").values_list("at", flat=True).first()
    began = first or now
    history = told(apps, began)
    for kind, (app, handle_field) in BEARERS.items():
        for row in apps.get_model(app, kind).objects.order_by("pk").iterator():
            present, own = getattr(row, handle_field, ""), history[kind, row.pk]
            last, since = None, began
            for at, name, handle in [*own, (now if own else began, row.name, None)]:
                called, since = (name, handle or present), max(at, since)
                if called != last:
                    yield {"kind": kind, "key": row.pk, "name": name, "handle": called[1], "at": since}
                last = called


def seal_existing(apps: Any, schema_editor: Any) -> None:
    name_model, now = apps.get_model("names", "Name"), clock.now()
    salted = [each | {"salt": secrets.token_hex(16)} for each in names(apps, now)]
    if not salted:
        return
    rows = name_model.objects.bulk_create((name_model(**each, seal=seal_of(each)) for each in salted), 1000)
    head, _ = apps.get_model("audit", "Head").objects.select_for_update().get_or_create(name="trail")
    summary = "Sealed the names that the desk had before it was upgraded"
    words = {"salt": secrets.token_hex(16), "summary": summary, "why": "", "before": {}, "after": {}}
    records = {"names.name": {str(row.pk): row.seal for row in rows}}
    link = {
        "position": head.position + 1,
        "at": now,
        "actor": None,
        "action": "name.sealed",
        "subjects": sorted(f"name:{row.pk}" for row in rows),
        "previous": head.digest,
    }
    head.position, head.digest = link["position"], digest(link | {"records": digest(records), "payload": digest(words)})
    entry = apps.get_model("audit", "Entry").objects.create(
        **link, records=records, payload_digest=digest(words), digest=head.digest
    )
    apps.get_model("audit", "Payload").objects.create(entry=entry, **words)
    head.save()


class Migration(migrations.Migration):
    dependencies = [
        ("names", "0001_initial"),
        ("audit", "0001_initial"),
        ("people", "0001_initial"),
        ("markets", "0001_initial"),
        ("sources", "0001_initial"),
    ]

    operations = [
        migrations.RunPython(seal_existing),
        migrations.AddConstraint(
            model_name="name",
            constraint=Trigger(
                name="names_never_backdated",
                on="INSERT",
                each="ROW",
                message="A new name cannot be given for the past.",
                unless="""NOT EXISTS (SELECT FROM names_name WHERE kind = NEW.kind AND key = NEW.key)
                    OR NEW.at >= (SELECT coalesce(max(at), NEW.at) FROM audit_entry) - interval '60 seconds'""",
            ),
        ),
    ]
