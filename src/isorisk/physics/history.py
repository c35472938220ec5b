"""A mass flow that changes with time, and the steady flows that stand for it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from isorisk.numerals import Array

_STEPS = 60


@dataclass(frozen=True)
class History:
    """`masses[i]` [kg] flow evenly between `times[i]` and `times[i + 1]` [s]."""

    times: Array
    masses: Array

    @classmethod
    def steady(cls, rate: float, duration: float) -> "History":
        return cls(np.array([0.0, duration]), np.array([rate * duration]))

    @classmethod
    def emptying(cls, rate_at: Callable[[float], float], inventory: float, longest: float) -> "History":
        """The outflow of a vessel whose rate depends on the share of `inventory` that is left."""
        # No more can leave than the first, highest rate would take, so the steps need cover no more.
        most = min(inventory, rate_at(1.0) * longest)
        while rate_at(1 - most / 2 / inventory) <= 0:  # a gas stops at the air's pressure, with much left
            most /= 2
        gone = most * (1 - np.linspace(1, 0, _STEPS + 1) ** 2)
        rates = np.array([rate_at(1 - mass / inventory) for mass in ((gone[:-1] + gone[1:]) / 2).tolist()])
        masses = np.diff(gone)[rates > 0]
        return cls(np.concatenate([[0.0], np.cumsum(masses / rates[rates > 0])]), masses).until(longest)

    @property
    def mass(self) -> float:
        return float(self.masses.sum())

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def rates(self) -> Array:
        return self.masses / np.diff(self.times)

    def mass_by(self, times: Array) -> Array:
        return np.interp(times, self.times, np.concatenate([[0.0], np.cumsum(self.masses)]))

    def until(self, end: float) -> "History":
        if self.duration <= end:
            return self
        times = np.append(self.times[self.times < end * (1 - 1e-12)], end)
        return History(times, np.diff(self.mass_by(times)))

    def worst(self, window: float) -> "History":
        """The stretch of that length which holds the most mass."""
        if self.duration <= window:
            return self
        starts = np.minimum(self.times, self.duration - window)
        start = starts[np.argmax(self.mass_by(starts + window) - self.mass_by(starts))]
        times = np.unique(np.clip(self.times - start, 0, window).round(9))
        return History(times, np.diff(self.mass_by(times + start)))

    def scaled(self, share: float) -> "History":
        return History(self.times, self.masses * share)

    def toxic_rate(self) -> float:
        """The steady rate that, releasing the same mass, has the same ∫ rate² dt: a toxic load with n = 2."""
        return float(self.rates @ self.masses) / self.mass

    def peak_rate(self) -> float:
        """The mean rate of the fastest fifth of the mass, which makes the largest flame or flammable cloud."""
        order = np.argsort(-self.rates)
        masses, seconds = (np.cumsum(np.append(0.0, steps[order])) for steps in (self.masses, np.diff(self.times)))
        return self.mass / 5 / float(np.interp(self.mass / 5, masses, seconds))
