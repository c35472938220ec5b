"""Substances by name or CAS number: physical properties and curated hazard data."""

from isorisk.substances.substance import Substance

__all__ = ["Substance"]
