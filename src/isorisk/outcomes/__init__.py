"""From scenarios and weather to outcomes: each a frequency and a footprint."""
