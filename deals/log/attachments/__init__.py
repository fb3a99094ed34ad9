"""Evidence of an input: a chat extract, an e-mail, a scan."""
