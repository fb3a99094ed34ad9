from assessor.markets.models.calendars import CalendarDay, CycleSchedule, DayState, RollDecision, RollMove
from assessor.markets.models.markets import (
    Dependency,
    EarlyClose,
    Entitlement,
    Grant,
    Market,
    MethodologyDecision,
    MethodologyVersion,
    Referral,
    Report,
)

__all__ = [
    "CalendarDay",
    "CycleSchedule",
    "DayState",
    "Dependency",
    "EarlyClose",
    "Entitlement",
    "Grant",
    "Market",
    "MethodologyDecision",
    "MethodologyVersion",
    "Referral",
    "Report",
    "RollDecision",
    "RollMove",
]
