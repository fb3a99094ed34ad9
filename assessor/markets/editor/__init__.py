"""The form for a methodology, generated from its schema so that the two cannot drift apart."""
