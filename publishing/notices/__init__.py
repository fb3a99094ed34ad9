"""Announcements to subscribers."""
