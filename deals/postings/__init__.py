"""Rack, crude and retail postings, and the registers that go with them."""
