"""Releases, dispersion, fires and explosions: pure functions of SI numbers and arrays."""
