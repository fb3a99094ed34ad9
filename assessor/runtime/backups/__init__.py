"""A whole desk in one file: its rows, its archive and its keys."""
