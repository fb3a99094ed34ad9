"""Calendars, screening and pricing methods. No Django, clock or I/O."""
