"""Warnings before a report's deadline, and the record of releases after it."""
