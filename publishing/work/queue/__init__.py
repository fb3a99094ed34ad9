"""One list of everything that awaits a second person."""
