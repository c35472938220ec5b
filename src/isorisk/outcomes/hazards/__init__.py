"""The effects of an accident, each with its fields of exposure and harm and its footprint."""
