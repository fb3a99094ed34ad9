"""Reads the inputs in what the trade writes. It is a grammar over the desk's vocabulary: no Django, clock or I/O."""
