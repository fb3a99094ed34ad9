"""Outside numbers: settlements and exchange rates."""
