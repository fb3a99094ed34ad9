"""What each source reported, and what became of it."""
