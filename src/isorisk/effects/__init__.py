"""The effects of each scenario on its own: how far each threshold reaches. No frequencies or people."""
