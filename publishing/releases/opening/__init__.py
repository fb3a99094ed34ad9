"""Past prices that an agency brings with it, loaded as an approved batch."""
