"""Probits: Pr = a + b ln(dose), and the chance of harm Φ(Pr − 5)."""

import math
from dataclasses import dataclass

from scipy.special import ndtr, ndtri

from isorisk.numerals import Array


@dataclass(frozen=True)
class Probit:
    a: float
    b: float

    def score(self, log_dose: Array) -> Array:
        """Pr − 5: standard deviations above the median."""
        return self.a - 5 + self.b * log_dose

    def chance(self, log_dose: Array) -> Array:
        return ndtr(self.score(log_dose))

    def log_dose(self, chance: float) -> float:
        """ln of the dose that harms this share of people."""
        return (float(ndtri(chance)) + 5 - self.a) / self.b

    def dose(self, chance: float) -> float:
        return math.exp(self.log_dose(chance))


def combined(*chances: Array) -> Array:
    """The chance of at least one of several independent harms: 1 − Π(1 − P).

    >>> combined(0.5, 0.2)
    0.6
    """
    total = chances[0]
    for chance in chances[1:]:
        total = total + chance - total * chance  # this form keeps tiny chances exact
    return total
