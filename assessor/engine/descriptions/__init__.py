"""The longer parts of a methodology in plain words."""
