"""Rates from accident records, and the risk indicators that follow from a rate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import gammainc, gammaincinv


@dataclass(frozen=True)
class Rate:
    """Per unit and year, with an exact two-sided confidence interval."""

    rate: float
    lower: float
    upper: float
    confidence: float


def observed_rate(accidents: float, unit_years: float, confidence: float = 0.9) -> Rate:
    """
    >>> round(observed_rate(0, 1).upper, 3)  # the rule of three
    2.996
    """
    tail = (1 - confidence) / 2
    lower = float(gammaincinv(accidents, tail)) if accidents else 0.0
    return Rate(
        accidents / unit_years, lower / unit_years, float(gammaincinv(accidents + 1, 1 - tail)) / unit_years, confidence
    )


@dataclass(frozen=True)
class Forecast:
    """Poisson chances of 0, 1, 2, … accidents."""

    unit_years: float
    expected: float
    exactly: list[float]
    at_least: list[float]


def forecast(rate: float, unit_years: float, up_to: int = 5) -> Forecast:
    mean, counts = rate * unit_years, range(up_to + 1)
    exactly = [mean**m * math.exp(-mean) / math.factorial(m) for m in counts]
    return Forecast(unit_years, mean, exactly, [float(gammainc(m, mean)) if m else 1.0 for m in counts])


@dataclass(frozen=True)
class Indicators:
    """Per year at one unit. Each is None unless what it needs is given."""

    harmful_rate: float  # the rate times every conditional probability
    individual_risk: float | None
    group_risk: float | None
    expected_loss: float | None


def indicators(
    rate: float,
    given: Sequence[float],
    deaths: float | None,
    exposed: float | None,
    presence: float,
    loss: float | None,
) -> Indicators:
    """`deaths` and `loss` are means per accident, and `presence` is the share of the year that a person is there."""
    harmful = rate * math.prod(given)
    return Indicators(
        harmful,
        harmful * deaths / exposed * presence if deaths is not None and exposed else None,
        None if deaths is None else harmful * deaths,
        None if loss is None else harmful * loss,
    )
