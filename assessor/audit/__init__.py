"""The chained trail, sealed records and the file archive."""
