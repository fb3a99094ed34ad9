"""An input as a form, an API call or a sheet's row gives it: parties by name, nothing looked up yet."""

from dataclasses import dataclass

from assessor.engine.inputs import Terms


@dataclass(frozen=True, slots=True, kw_only=True)
class Reported:
    market: str
    terms: Terms
    source: str
    buyer: str = ""
    seller: str = ""
    reference: str = ""
