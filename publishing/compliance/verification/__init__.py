"""Proving that the desk's records are what was written, and that its prices follow from them."""
