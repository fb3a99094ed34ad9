"""Confirming messages. It is here, above the assessments, because a price is held against its market first."""
