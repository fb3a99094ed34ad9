"""One box that finds markets, pages, deals and names."""
