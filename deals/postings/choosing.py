"""Which pool a file is for."""

from itertools import islice

from assessor.tables.files import File
from assessor.tables.questions import Undecided, Unreadable, quoted
from deals.postings.fields import POOL, UNIT
from deals.postings.layouts import LAYOUTS, Layout
from deals.postings.readers import pool_read_by, pools_of, readers_of
from deals.postings.units import fits, whole_unit_in
from deals.sheets.mapping import Mapping
from deals.sheets.reading import open_table

_SAMPLED_ROWS = 30


def pool_for(layout: Layout, file: File, mapping: Mapping, defaults: dict[str, str]) -> str:
    """The one that is named, the only one, or the only one that the file's unit fits; and else the usual one."""
    given, pools = defaults | mapping.constants, pools_of(layout.sort) or [layout.pool]
    if POOL.name in mapping.columns:
        raise Unreadable("A file is for one market or pool. Give it as a constant, and not as a column.")
    if named := given.get(POOL.name):
        if found := (named if named in pools else pool_read_by(named.upper(), layout.sort)):
            return found
        raise Unreadable(f"{quoted(named)} is no market that reads {layout.title.lower()}.")
    if len(pools) > 1 and layout.is_money and (unit := given.get(UNIT.name) or _first_unit(layout, file, mapping)):
        pools = [pool for pool in pools if fits(unit, LAYOUTS[pool].unit)] or pools
    if len(pools) == 1 or pools[0] == layout.pool:
        return pools[0]
    codes = ", ".join(readers_of(pool)[0].code for pool in pools)
    raise Unreadable(f"The file could be for any of {codes}. Name its market.")


def _first_unit(layout: Layout, file: File, mapping: Mapping) -> str:
    try:
        rows = islice(open_table(file, layout.fields, mapping).rows(), _SAMPLED_ROWS)
    except Undecided:
        return ""
    return next((unit for _, cells in rows for cell in cells if (unit := whole_unit_in(cell))), "")
