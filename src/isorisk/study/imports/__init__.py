"""Tables and GIS files that a study names."""
