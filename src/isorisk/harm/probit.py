"""Probits: Pr = a + b ln(dose), and the chance of harm Φ(Pr − 5)."""

import math
from dataclasses import dataclass

from scipy.special import ndtr, ndtri

from isorisk.numbers import Array


@dataclass(frozen=True)
class Probit:
    a: float
    b: float

    def chance(self, log_dose: Array) -> Array:
        return ndtr(self.a - 5 + self.b * log_dose)

    def log_dose(self, chance: float) -> float:
        """ln of the dose that harms this share of people."""
        return (float(ndtri(chance)) + 5 - self.a) / self.b

    def dose(self, chance: float) -> float:
        return math.exp(self.log_dose(chance))
