"""The chance that a part is failed. Rates and times are in any one unit."""

import math


def failed_by(rate: float, time: float) -> float:
    """A part that is never repaired."""
    return -math.expm1(-rate * time)


def repairable(rate: float, repair_rate: float, time: float = math.inf, at_start: float = 0.0) -> float:
    """A part whose failure is seen and repaired. In the long run it is down for λ / (λ + μ) of the time."""
    total = rate + repair_rate
    return at_start + (rate / total - at_start) * failed_by(total, time) if total else at_start


def mean_between_tests(rate: float, interval: float) -> float:
    """A part whose failure stays hidden until its next test: about λ T / 2.

    >>> round(mean_between_tests(0.1, 1), 5)
    0.04837
    """
    x = rate * interval
    return x / 2 - x * x / 6 if x < 1e-4 else 1 - failed_by(rate, interval) / x


def since_last_test(rate: float, interval: float, first_test: float, time: float) -> float:
    """The same part at one moment, as Open-PSA defines it. At a test's very moment, it is still untested."""
    return failed_by(rate, time if time <= first_test else (time - first_test) % interval or interval)


def weibull_failed_by(time: float, scale: float, shape: float) -> float:
    return -math.expm1(-((time / scale) ** shape))


def weibull_rate(age: float, scale: float, shape: float) -> float:
    """Expected failures in the next unit of time, for a part that has reached `age`."""
    return ((age + 1) / scale) ** shape - (age / scale) ** shape
