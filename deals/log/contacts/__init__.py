"""Who has been canvassed each day, and who has reported."""
