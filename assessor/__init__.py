"""Who assesses what, by which rules."""
