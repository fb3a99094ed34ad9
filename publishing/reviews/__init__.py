"""Back-tests, consultations, cessation, periodic reviews and the public methodology pages."""
