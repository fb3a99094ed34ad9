"""From draft to subscriber."""
