"""A station's reports, whatever file they came from."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from isorisk.numerals import Array

MOST_SPEED = 75.0  # m/s


@dataclass(frozen=True)
class Record:
    """One value per report. NaN is unknown; an unknown direction with a known speed is a variable wind."""

    format: str
    time: NDArray[np.datetime64]  # local standard time
    direction: Array  # degrees from true north
    speed: Array
    cloud: Array  # share of the sky
    ceiling: Array  # m
    lat: float | None = None
    lon: float | None = None
    sun_ahead: float = 0.0  # hours by which mean solar time leads the clock
    station: str = ""
    stability: NDArray[np.str_] | None = None  # where the file states it
    warnings: list[str] = field(default_factory=list)
