"""From one price to all that it rests on."""
