"""A listing's or posting's seal is the SHA-256 of its salted line, in the text format of COPY."""

from datetime import datetime
from decimal import Decimal
from hashlib import sha256

from assessor.canonical import spell

LISTING_COLUMNS = "id, sort, key, place, product, party, site, salt"
SALT, SEAL = "encode(p.salt, 'hex')", "encode(p.seal, 'hex')"  # of a posting, as a listing's are stored
POSTING_CELLS = f'p.effective, p."row", p.value, p.tags, p.details, {SALT}'  # its line, after the listing's id
NULL = r"\N"


def listing_line(pk: int, *texts: str) -> str:
    """No name holds a tab or a line break: the reader has evened out its spacing."""
    return "\t".join((str(pk), *texts)).replace("\\", "\\\\")


def saying_cells(value: Decimal | None, tags: str, details: str) -> str:
    return f"{NULL if value is None else spell(value)}\t{tags}\t" + details.replace("\\", "\\\\")


def posting_line(
    listing: int, effective: datetime, row: int, value: Decimal | None, tags: str, details: str, salt: str
) -> str:
    return f"{listing}\t{spell(effective)}\t{row}\t{saying_cells(value, tags, details)}\t{salt}"


def seal_of(line: str) -> str:
    return sha256(line.encode()).hexdigest()
