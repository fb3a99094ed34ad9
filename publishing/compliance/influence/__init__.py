"""How far each trading company, and each group, made a market's prices over a month."""
