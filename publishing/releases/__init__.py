"""Published prices and the change feed."""
