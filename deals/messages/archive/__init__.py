"""Searching all messages, and watching new ones for keywords."""
