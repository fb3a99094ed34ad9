"""Versions of a market's day, judgement and sign-off."""
