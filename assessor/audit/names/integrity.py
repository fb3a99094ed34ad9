"""Whether everything is called what the trail last sealed, and no name was given for the past."""

from collections.abc import Iterator, Sequence

from django.apps import apps

from assessor.audit.faults import Fault, examine, streamed
from assessor.audit.names.history import History
from assessor.audit.names.models import LEEWAY, Name
from assessor.audit.names.sealing import Nameable

# The first entry with names is let off: on a desk from before they were sealed, it holds their history.
_BACKDATED = """
    WITH timed AS (SELECT position, max(at) OVER (ORDER BY position) AS reached FROM audit_entry),
    naming AS (SELECT position, records -> 'names.name' AS seals FROM audit_entry WHERE records ? 'names.name')
    SELECT later.id, position FROM names_name AS later JOIN (
        SELECT position, jsonb_object_keys(seals) AS id FROM naming WHERE jsonb_typeof(seals) = 'object'
    ) AS entered ON entered.id = later.id::text JOIN timed USING (position)
    WHERE later.at < reached - %s AND position > (SELECT min(position) FROM naming) AND EXISTS (
        SELECT FROM names_name WHERE kind = later.kind AND key = later.key AND (at, id) < (later.at, later.id)
    ) ORDER BY later.id
"""


def faults() -> Iterator[Fault]:
    for model in apps.get_models():
        if issubclass(model, Nameable):
            yield from examine(model._default_manager.all(), _changed)
    for pk, position in streamed(_BACKDATED, [LEEWAY]):
        yield Fault(Name, pk, f"is dated before trail entry {position}, which recorded it")


def _changed(things: Sequence[Nameable]) -> Iterator[Fault]:
    history = History.of(each.bearer for each in things)
    for thing in things:
        if not (names := history.all(thing.bearer)):
            yield Fault.of(thing, "has no sealed name, so no action made it")
            continue
        sealed = (names[-1].name, names[-1].handle)
        for field, now, then in zip(("name", thing.handle_field), thing.called, sealed, strict=True):
            if now != then:
                yield Fault.of(thing, f"has had its {field} changed outside the trail")
