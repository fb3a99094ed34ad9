"""The released addresses of the typed line, which is now in `deals.messages.line` and `deals.messages.reader`."""
