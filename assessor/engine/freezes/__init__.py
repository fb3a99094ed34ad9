"""Statistics over postings at a freeze time. Their symbols come from the data, not from the methodology."""
