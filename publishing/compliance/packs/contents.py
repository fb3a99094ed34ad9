"""A pack's files read back into the desk's own objects, which are never saved. No database is asked."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar

from assessor.audit.fields import ExactField
from assessor.audit.models import ArchivedFile, Certificate, Record
from assessor.audit.names.history import History
from assessor.audit.names.models import Name
from assessor.markets.models import Market, MethodologyVersion
from deals.log.models import Input
from publishing.assessments import snapshots
from publishing.assessments.evidence import Working
from publishing.assessments.models import Adjustment, Assessment, Result, Snapshot, Submission, Version

ABOUT, NAMES, TRAIL = "pack.json", "names.json", "trail.json"
KINDS = {"people": "user", "sources": "source", "companies": "company"}  # in `NAMES`, and in a sealed name
MASKED = "masked"  # a record's key: the columns that are withheld

Row = TypeVar("Row", bound=Record)


def original_name(file: ArchivedFile) -> str:
    return f"originals/{file.pk}-{re.sub(r'[^A-Za-z0-9.-]+', '_', file.name)[-100:]}"


class Contents:
    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = files
        self.about, self.names, self.trail = (self.parsed(name) for name in (ABOUT, NAMES, TRAIL))
        self.rows: dict[str, list[dict[str, Any]]] = {
            name.removeprefix("records/").removesuffix(".json"): self.parsed(name)
            for name in files
            if name.startswith("records/")
        }
        self._records: dict[type[Record], dict[int, Any]] = {}
        self._groups: dict[tuple[type[Record], str], dict[Any, list[Any]]] = {}

    def parsed(self, name: str) -> Any:
        return json.loads(self.files[name])

    def of(self, model: type[Row]) -> dict[int, Row]:
        if model not in self._records:
            self._records[model] = {
                row["id"]: _record(model, row) for row in self.rows.get(model._meta.label_lower, ())
            }
        return self._records[model]

    def having(self, model: type[Row], column: str, value: object) -> list[Row]:
        if (model, column) not in self._groups:
            groups = self._groups[model, column] = defaultdict(list)
            for record in self.of(model).values():
                groups[getattr(record, column)].append(record)
        return self._groups[model, column][value]

    def one(self, model: type[Row], column: str, value: object) -> Row | None:
        return next(iter(self.having(model, column, value)), None)

    def name(self, kind: str, pk: int | None, at: datetime | None = None) -> str:
        """As it was `at` that time. Masked packs, and those of release 0.1.0, have one name for all times."""
        if at and pk and (sealed := self.history.at((KINDS[kind], pk), at)):
            return str(sealed)
        return str(self.names[kind].get(str(pk), "the system" if kind == "people" else ""))

    @cached_property
    def history(self) -> History:
        return History(self.of(Name).values())

    @cached_property
    def versions(self) -> dict[int, Version]:
        """Each joined to its assessment, methodology and submission."""
        for version in self.of(Version).values():
            market, day, edition = self.about["assessments"][str(version.assessment_id)]
            code, name = self.about["markets"][str(market)]
            if sealed := self.history.at(("market", market), version.at):
                name = sealed.name
            version.assessment = Assessment(
                pk=version.assessment_id,
                market=Market(pk=market, code=code, name=name),
                date=date.fromisoformat(day),
                edition=edition,
            )
            if version.pk in self.about["versions"] and version.methodology_id:
                version.methodology = self.of(MethodologyVersion)[version.methodology_id]
            [version.submission] = self.having(Submission, "version_id", version.pk)
        return self.of(Version)

    def results(self, version: Version) -> list[Result]:
        return self.having(Result, "version_id", version.pk)

    def working(self, version: Version) -> Working | None:
        """None for loaded history, and where the evidence has been disposed of."""
        if not (version.methodology_id and (snapshot := self.one(Snapshot, "version_id", version.pk))):
            return None
        return snapshots.working_of(
            version, snapshot.evidence, self.results(version), self.of(Input), self.of(Adjustment)
        )

    def certificate(self, version: Version) -> Certificate | None:
        for certificate in self.of(Certificate).values():
            if any(first <= version.pk <= last for first, last in certificate.rows.get("assessments.version", ())):
                return certificate
        return None


def _record(model: type[Row], row: dict[str, Any]) -> Row:
    """A column that is withheld, or that a later release has added, keeps its default."""
    values = {}
    for field in model._meta.concrete_fields:
        if (value := row.get(field.attname)) is not None:
            values[field.attname] = Decimal(value) if isinstance(field, ExactField) else field.to_python(value)
    return model(**values)
