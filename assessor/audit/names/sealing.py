"""Putting names on the trail."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self, TypeVar

from django.db import models, transaction
from django.db.models import Max

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Entry
from assessor.audit.names.models import Name
from assessor.audit.trail import action

_Thing = TypeVar("_Thing", bound="Nameable")


class Nameables(models.Manager[_Thing]):
    def bulk_create(self, *args: Any, **kwargs: Any) -> list[_Thing]:
        with transaction.atomic(savepoint=False):
            made = super().bulk_create(*args, **kwargs)
            seal([each for each in made if each.pk])
            return made


class Nameable(models.Model):
    """Has a `name` that evidence shows. Making one seals it, and a renaming must call `seal`.

    People have Django's own manager, so its `bulk_create` needs a `seal` too.
    """

    handle_field: ClassVar[str] = ""
    is_as_recorded = False  # a copy for evidence, with the name of some past moment

    objects: ClassVar[models.Manager[Self]] = Nameables()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.is_as_recorded:
            raise TypeError("This copy has a past name, and is only for showing.")
        if not self._state.adding:
            return super().save(*args, **kwargs)
        with transaction.atomic(savepoint=False):
            super().save(*args, **kwargs)
            return seal([self])

    @property
    def bearer(self) -> tuple[str, int]:
        """The `kind` and `key` of its names."""
        return str(self._meta.model_name), self.pk

    @property
    def called(self) -> tuple[str, str]:
        """Its name and handle."""
        return self.serializable_value("name"), self.serializable_value(self.handle_field) if self.handle_field else ""


@action
def seal(things: Sequence[Nameable]) -> None:
    """Seal the names that these, all of one kind, have just been given. The caller's own entry says who gave them."""
    if not things:
        return
    kind, now = things[0].bearer[0], clock.now()
    known = Name.objects.filter(kind=kind, key__in=[each.pk for each in things])
    handles = dict(known.values_list("key", "handle"))  # so that a renaming cannot bless a handle changed in SQL
    if handles:
        now = max(now, Entry.objects.aggregate(last=Max("at", default=now))["last"])  # the clock may have been put back
    names = Name.store_all(
        [
            Name(kind=kind, key=each.pk, name=each.called[0], handle=handles.get(each.pk, each.called[1]), at=now)
            for each in things
        ]
    )
    # These words go into packs, and so hold no name.
    summary = f"Sealed the name of {in_words(*things[0].bearer)}" if len(things) == 1 else f"Sealed {len(things)} names"
    trail.enter("name.sealed", summary, by=None, about=names)


def in_words(kind: str, key: int) -> str:
    return f"{'person' if kind == 'user' else kind} {key}"
