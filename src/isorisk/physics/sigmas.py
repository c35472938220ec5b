"""Textbook spreads of a passive plume: σy and σz [m] against distance downwind [m], by Pasquill class."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from isorisk.numerals import Array
from isorisk.provenance import data_rows

FITTED_RANGE = (100.0, 10_000.0)  # m

Spread = Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Briggs:
    """σ = k x (1 + c x)^p."""

    across: tuple[float, ...]
    upward: tuple[float, ...]

    def __call__(self, x: Array) -> tuple[Array, Array]:
        sigma_y, sigma_z = (k * x * _power(1 + c * x, p) for k, c, p in (self.across, self.upward))
        return sigma_y, sigma_z


def _power(base: Array, exponent: float) -> Array:
    """NumPy has quick paths for the exponents 0.5 and 1, but not for -0.5."""
    return base**exponent if exponent >= 0 else 1 / base**-exponent


@dataclass(frozen=True)
class McMullen:
    """σ = exp(I + J L + K L²), with L = ln(x / 1 km)."""

    across: tuple[float, ...]
    upward: tuple[float, ...]
    linear_below: float

    def __call__(self, x: Array) -> tuple[Array, Array]:
        held = np.maximum(x, self.linear_below)
        return self._fit(self.across, x), self._fit(self.upward, held) * (x / held)

    @staticmethod
    def _fit(terms: tuple[float, ...], x: Array) -> Array:
        log = np.log(x / 1000)
        return np.exp(terms[0] + log * (terms[1] + log * terms[2]))


def _terms(row: dict[str, str], axis: str) -> tuple[float, ...]:
    return tuple(float(value) for key, value in row.items() if key.startswith(f"{axis}_"))


@functools.cache
def spread(name: str, stability: str) -> tuple[Spread, str]:
    """The spread of `briggs_rural`, `briggs_urban` or `mcmullen` in a class A to F, and its source's key.

    >>> [round(float(sigma), 2) for sigma in spread("briggs_rural", "D")[0](np.float64(1000))]
    [76.28, 37.95]
    """
    if name == "mcmullen":
        (row,) = (row for row in data_rows(__package__, "mcmullen.csv") if row["class"] == stability)
        # Class A's σz turns round below the fitted range and would grow towards the source.
        linear_below = FITTED_RANGE[0] if stability == "A" else 0.0
        return McMullen(_terms(row, "y"), _terms(row, "z"), linear_below), row["source"]
    rows = data_rows(__package__, "briggs.csv")
    (row,) = (row for row in rows if f"briggs_{row['terrain']}" == name and row["class"] == stability)
    return Briggs(_terms(row, "y"), _terms(row, "z")), row["source"]
