"""Closures, openings, pipeline cycles and moved rolls."""
