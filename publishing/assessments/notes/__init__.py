"""Editors' notes on a market's day. They stay on the desk."""
