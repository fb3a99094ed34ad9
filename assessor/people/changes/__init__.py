"""Changes to who can sign: what counts as one, who is told, and which wait for a second person."""
