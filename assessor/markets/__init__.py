"""Reports, markets, grants, calendars and methodology versions."""
