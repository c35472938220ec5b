"""The source term: all that later steps need to know of a release."""

from dataclasses import dataclass

from isorisk.physics.history import History
from isorisk.physics.pool import Spill
from isorisk.physics.trajectory import Emission
from isorisk.provenance import Step


@dataclass(frozen=True)
class Burst:
    """A pressure vessel failing whole."""

    pressure: float
    energy: float
    fireball_mass: float


@dataclass(frozen=True)
class SourceTerm:
    flow: str  # the regime, in words
    mass: float
    outflow: History | None = None  # None where it all escapes at once
    rate: float | None = None  # at the start
    emission: Emission | None = None  # what goes straight into the air
    spill: Spill | None = None
    flash_fraction: float | None = None
    flame_speed: float = 0.0  # of the jet, as its fire's correlations define it
    burst: Burst | None = None
    rate_working: Step | None = None

    @property
    def working(self) -> list[Step]:
        steps = (
            [self.rate_working or Step(f"release rate ({self.flow})", self.rate, "kg/s", "", {}, "")]
            if self.rate
            else []
        )
        values = [("released mass", self.mass, "kg"), ("duration", self.duration, "s")]
        values += [
            ("share that flashes", self.flash_fraction or 0, ""),
            ("share that is airborne", self.airborne_share, ""),
        ]
        return steps + [Step(name, value, unit, "", {}, "") for name, value, unit in values if value]

    @property
    def duration(self) -> float:
        return self.outflow.duration if self.outflow else 0.0

    @property
    def airborne_share(self) -> float:
        return self.emission.mass / self.mass if self.emission else 0.0
