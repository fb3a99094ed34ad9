"""Names as they were: each is sealed when it is given, and evidence shows the one that held at the time."""
