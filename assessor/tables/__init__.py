"""Reads and writes CSV and workbooks. No Django."""
