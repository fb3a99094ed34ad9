"""Embedded servers, process supervision, database roles, logs and backups."""
