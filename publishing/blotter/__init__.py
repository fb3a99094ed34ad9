"""The blotter: the days of many markets as one live table, in which editors and supervisors work."""
