"""A pool is the postings of one sort that are kept in one unit, for the markets that share them.

Its key is what listings, batches and spans hold as their `sort`: `retail` for the sort's usual unit, else one like
`retail_BRL_l`, or `retail_EUR_l_FRANCE` if the pool has a name. So no market can read a figure in another unit.
"""

import re
from typing import NamedTuple

from assessor.engine.postings import Sort

UNIT = re.compile(r"(\$|cts|[A-Z]{3})/[A-Za-z0-9]{1,12}")
LONGEST_KEY = 100


class Pool(NamedTuple):
    sort: Sort
    unit: str = ""  # blank: the usual one
    name: str = ""

    @classmethod
    def of(cls, key: str) -> "Pool":
        sort, money, per, name = [*key.split("_"), "", "", ""][:4]
        return cls(Sort(sort), f"{'$' if money == 'USD' else money}/{per}" if money else "", name)

    @property
    def key(self) -> str:
        money, _, per = self.unit.replace("$", "USD").partition("/")
        return "_".join((self.sort.value, money, per, self.name)).rstrip("_")
