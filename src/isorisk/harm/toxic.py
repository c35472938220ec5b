"""Toxic probits as published, and the same in SI units."""

import math
from dataclasses import dataclass

import numpy as np

from isorisk.harm.probit import Probit
from isorisk.numerals import Array
from isorisk.provenance import Source, data_rows, source

_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}


@dataclass(frozen=True)
class ToxicProbit:
    """Pr = a + b ln(Cⁿ t), with C in `concentration` (ppm, mg/m3 or kg/m3) and t in `time` (s, min or h)."""

    a: float
    b: float
    n: float
    concentration: str
    time: str
    source: Source
    caution: str = ""

    def in_si(self, pure_gas_density: float) -> Probit:
        """The probit of a load in (kg/m3)ⁿ s. The pure gas's density in the air [kg/m3] converts ppm."""
        per_kg_m3, seconds = self.scales(pure_gas_density)
        return Probit(self.a + self.b * (self.n * math.log(per_kg_m3) - math.log(seconds)), self.b)

    def scales(self, pure_gas_density: float) -> tuple[float, float]:
        """Its units of concentration in 1 kg/m3, and the seconds in its unit of time."""
        return {"ppm": 1e6 / pure_gas_density, "mg/m3": 1e6, "kg/m3": 1.0}[self.concentration], _SECONDS[self.time]

    def lc50(self, exposure: float) -> float:
        """The concentration, in the probit's own unit, that kills half in `exposure` seconds.

        >>> round(published_probit("chlorine", "ccps").lc50(600))
        433
        """
        return math.exp(((5 - self.a) / self.b - math.log(exposure / _SECONDS[self.time])) / self.n)

    def __str__(self) -> str:
        return f"Pr = {self.a:g} + {self.b:g} ln(C^{self.n:g} t), C in {self.concentration}, t in {self.time}"


def published_probit(substance: str, preferred_set: str) -> ToxicProbit | None:
    """The probit for a catalogue name from the preferred set or, where that has none, the other."""
    rows = [row for row in data_rows(__package__, "toxic_probits.csv") if row["substance"] == substance]
    if not rows:
        return None
    row = max(rows, key=lambda row: row["set"] == preferred_set)
    a, b, n = (float(row[key]) for key in "abn")
    return ToxicProbit(a, b, n, row["concentration"], "min", source(row["source"]), row["caution"])


def indoor_load_share(duration: Array, air_changes: float, n: float, longest: float) -> Array:
    """The toxic load indoors over that outdoors, for a cloud that takes `duration` [s] to pass.

    The room's air is changed `air_changes` times a second. People stay in it until `longest` after the arrival.
    """
    passing = np.minimum(duration, longest)
    moments = (np.arange(16) + 0.5) / 16
    filling = ((-np.expm1(-air_changes * passing[..., None] * moments)) ** n).mean(axis=-1)
    clearing = -np.expm1(-n * air_changes * (longest - passing)) / (n * air_changes)
    return filling + (-np.expm1(-air_changes * passing)) ** n * clearing / passing
