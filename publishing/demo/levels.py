"""Where the invented prices start, in the way each market is quoted. None of these is a real price."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

# The first pattern found in a code or symbol gives its level. A differential also names the size of its outright.
_LEVELS = """
    FX-USDCNY 7.1 | FX-USDMXN 18.5 | FX-USDCAD 1.38 | FX-USDBRL 5.5 | FX-USDKRW 1390 | FX-AUDUSD 0.66
    FX-NZDUSD 0.59 | FX-EURUSD 1.12 | BANXICO 8 | PEMEX 20 | TARIFF 24 | SURCHARGE 3 | LEASE 4 | ICE-EUA 72
    NYMEX-RB 218 | NYMEX-HO 246 | NYMEX-CL 72 | NYMEX-NG 3.4 | ICE-BRENT 76 | ICE-GASOIL 735 | WTI-CUSHING 72.5

    ^BZ-KOREA 880 | ^BZ-CHINA 7300 | ^PX- 845 | ^TOL-KOREA 760 | ^TOL-CHINA 6200 | ^XYLENES 780 | ^SM-CFR 1010
    ^SM-CHINA 8400

    LUMPSUM 520000 | ^MX-FREIGHT 34 | -HIRE 950000 | ^WORLDSCALE 150 | VLGC-RAS 68 | VLGC.*FLUSHING 66 | VLGC 122
    ^FREIGHT-AG-SING-LR1 3.2 | ^FREIGHT-KOREA 6.5 | ^FREIGHT-AG-JAPAN 38 | ^FREIGHT 19 | -BARGING 9

    ^ACCU 36 | ^PRACTICE 80 | ^NZU 55 | ^KAU|^KOC 9800 | ^CEA 85
    ^CCA 31 | ^CCO 17 | ^WCA 56 | ^RGGI 22 | ^REC-.*SOLAR 190 | ^REC 33
    ^REDD 6 | ^ARR 15 | ^BLUE 27 | ^COBENEFIT 1.2 | -CREDITS 4 | ^CA-LCFS 62 | ^OR-CFP 90 | ^WA-CFS 28
    ^RIN-D3 240 | ^RIN 92 | ^BRAZIL 610 | ETHANOL 178 | BIODIESEL 470 | RD100 490 | RD99 250 | SAF100 640 | SAF99 380

    ETHYLENE 0.24 | PGP 0.37 | RGP 0.21 | DPE- 0.48 | PP- 0.55 | GPPS|HIPS 0.86

    LSMGO|LSMDO|[.]MGO|DMA-SWAP 745 | ^ARA-DMA -12 700 | ^ARA-VLSFO -230 500 | VLSFO-BUNKER|BUNKERS 540
    HS380 460 | ^(NYH|USGC)-(ULSFO|VLSFO) 79 | ^(NYH|USGC)-(LSFO|HSFO) 68 | VLSFO 515 | HSFO 435

    -RESALE 7 80 | (JET|GASOIL)-PREMIUM 0.9 8 | (NAPHTHA|LR1|PROPANE|BUTANE|LPG)-PREMIUM 9 100 | ^SING-(JET|GASOIL) 94
    NAPHTHA-(OSN|LVN)$(?<!JAPAN-NAPHTHA-OSN) 4 200 | ^(JAPAN|NWE)-NAPHTHA 620 | ^(FAREAST|SOUTHCHINA) 610
    ^(CP|ALGERIA) 560 | ^(NWE|MED)-(PROPANE|BUTANE) 520 | ^(FARAG|NWE)-JET-(SWAP|CURVE) 785 | ^ARA-.*CURVE 745
    ^(FARAG|NWE)-JET 50 200 | ^(ARA|NWE|MED)-(ULSD|GASOIL) 9 200

    ^USWC-LCO 86 | ^USWC -28 100 | LSVGO 11 20 | MSVGO 10 20 | HSVGO 9 20 | LSSR 7 20 | HSSR -3 20 | ^ANS 3 20
    LCO$ -18 100 | NAPHTHA-PARAFFINIC 3 50 | ^USGC-NAPHTHA -32 100 | -LNG 6 10

    ^(LA|SF|BAKERSFIELD)-.*(BUTANE|NATGASOLINE) -8 100 | ^CONWAY-PROPANE 69 | PROPANE 74 | ETHANE 24 | EPMIX 21
    ISOBUTANE 104 | ^CONWAY-BUTANE 91 | BUTANE 96 | NATGASOLINE 148

    MTBE 235 | ALKYLATE 245 | ^COLONIAL|^LINESPACE 1.5 20 | -PAPER 14 100 | ^USGC-PREMIUM 14 100
    ^(LA|SF|PNW|SEATTLE)-PREMIUM 38 100 | ^(LA|SF|PNW|SEATTLE) 16 100 | PREMIUM 22 100 | ^USGC-UNL -6 100
    ^USGC-CBOB -11 100 | ^USGC-RBOB -9 100 | ^USGC-JET -16 100 | HSNO2|LSNO2 -26 100 | ULSK|ULSNO1|KEROSENE 20 100
    ^USGC -7 100 | JET -4 100 | ^(GROUP3|CHICAGO) -12 100 | ^(NYH|BOSTON|LINDEN|BUCKEYE|LAUREL) 2 100
"""


@dataclass(frozen=True, slots=True)
class Level:
    pattern: str  # markets of one pattern move together
    level: Decimal
    scale: Decimal  # what a day's move is a share of


@cache
def find(symbol: str) -> Level:
    for pattern, level in _table():
        if pattern.search(symbol):
            return level
    raise LookupError(f"The demo has no level for {symbol}. Add one to {__name__}.")


@cache
def _table() -> list[tuple[re.Pattern[str], Level]]:
    rows = (entry.split() for entry in re.split(r" \| |\n", _LEVELS) if entry.strip())
    return [(re.compile(row[0]), Level(row[0], Decimal(row[1]), Decimal(row[-1]))) for row in rows]
