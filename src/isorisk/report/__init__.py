"""The report, its figures and the exports. Nothing here computes a result."""
