"""Inputs, their revisions, and rulings on them."""
