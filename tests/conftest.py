"""Fixtures for every test."""

pytest_plugins = ["tests.servers", "tests.stack"]
