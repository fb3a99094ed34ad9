"""Back-tests, consultations, cessation and periodic reviews."""
