"""Uploads and column mappings, for every kind of file."""
