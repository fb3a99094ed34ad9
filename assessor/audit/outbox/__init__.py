"""Messages on their way out. Each is a row, written with its cause and sent at least once."""
