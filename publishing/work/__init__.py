"""How people get to their work: the places of the menu, the queue of decisions, and search."""
