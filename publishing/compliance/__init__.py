"""Provenance, trail search and verification."""
