"""How often things fail."""
