"""Each market day's working, made once for each revision of what it read. It is a cache: losing it loses nothing."""
