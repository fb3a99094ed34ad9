"""The containers that messages come in. No Django."""

from deals.messages.formats.reading import read_messages

__all__ = ["read_messages"]
