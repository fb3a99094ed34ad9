"""Corrections: a released snapshot plus named changes, followed through every price that rests on it."""
