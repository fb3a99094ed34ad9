"""Embedded servers and process supervision."""
