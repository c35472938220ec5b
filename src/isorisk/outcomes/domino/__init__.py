"""Which accidents can set off which equipment, after Kandráč et al. (2001)."""
