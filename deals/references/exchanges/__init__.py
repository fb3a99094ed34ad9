"""The exchanges' settlement files, read as they are published."""

from deals.references.exchanges.opening import open_report, refuse_settlements
from deals.references.exchanges.reading import read_settlements
from deals.references.exchanges.settlements import SettlementRow, Settlements, add_expired

__all__ = ["SettlementRow", "Settlements", "add_expired", "open_report", "read_settlements", "refuse_settlements"]
