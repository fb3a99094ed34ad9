"""Where the invented prices start, in the way each market is quoted. None of these is a real price."""

from decimal import Decimal

_LEVELS = {
    "NYMEX-RB": "218",
    "NYMEX-HO": "246",
    "FX-USDCNY": "7.1",
    "USGC-UNL": "-6",
    "USGC-CBOB": "-11",
    "USGC-RBOB": "-9",
    "USGC-PREMIUM": "14",
    "USGC-ULSD": "-7",
    "USGC-JET": "-16",
    "NYH-RBOB": "2",
    "NYH-ULSD": "1",
    "NYH-JET": "-4",
    "MB-PROPANE": "74",
    "MB-ETHANE": "24",
    "MB-BUTANE": "96",
    "MB-ISOBUTANE": "104",
    "MB-NATGASOLINE": "148",
    "CONWAY-PROPANE": "69",
    "CONWAY-BUTANE": "91",
    "CONWAY-ISOBUTANE": "112",
    "CONWAY-NATGASOLINE": "151",
    "BZ-KOREA": "880",
    "BZ-CHINA": "7300",
    "PX-CHINA": "845",
}


def family(symbol: str) -> str:
    """Markets of one family move together."""
    return max((prefix for prefix in _LEVELS if symbol.startswith(prefix)), key=len)


def level(symbol: str) -> Decimal:
    return Decimal(_LEVELS[family(symbol)])
