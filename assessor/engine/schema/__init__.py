"""The parts of a methodology, as validated data."""
