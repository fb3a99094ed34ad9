"""Held inputs, and those passed to compliance."""
