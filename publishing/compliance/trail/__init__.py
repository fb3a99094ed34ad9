"""Searching the trail, and putting its entries into words."""
