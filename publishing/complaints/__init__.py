"""Complaints and price queries, from receipt to outcome, and the monthly statistics."""
