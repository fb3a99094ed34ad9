"""The containers that messages come in. No Django."""
