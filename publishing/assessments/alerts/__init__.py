"""Alerts on a market day, and the answers that approval needs."""
