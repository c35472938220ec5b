"""Pasquill classes by Turner's method, from the sun, the cloud and the wind."""

import math

import numpy as np
from numpy.typing import NDArray

from isorisk.numerals import Array
from isorisk.provenance import data_rows
from isorisk.study.climate.record import Record

_KNOT = 1852 / 3600
_LOW_CEILING, _MIDDLE_CEILING = 2134.0, 4877.0  # m: 7,000 and 16,000 ft


def clock_hours(time: NDArray[np.datetime64]) -> Array:
    return (time - time.astype("datetime64[D]")).astype(float) / 60


def sun_elevation(time: NDArray[np.datetime64], lat: float, sun_ahead: float) -> Array:
    """In degrees, to about one: Cooper's declination, and the usual three-term equation of time."""
    day = (time.astype("datetime64[D]") - time.astype("datetime64[Y]")).astype(float) + 1
    season, north = math.tau * (day - 81) / 365, math.radians(lat)
    declination = math.radians(23.45) * np.sin(season)
    early = (9.87 * np.sin(2 * season) - 7.53 * np.cos(season) - 1.5 * np.sin(season)) / 60
    hour_angle = (clock_hours(time) + sun_ahead + early - 12) * math.tau / 24
    sine = math.sin(north) * np.sin(declination) + math.cos(north) * np.cos(declination) * np.cos(hour_angle)
    return np.degrees(np.arcsin(np.clip(sine, -1, 1)))


def turner_classes(record: Record, lat: float) -> NDArray[np.str_]:
    """Unknown cloud counts as a clear sky, which gives the most stable nights."""
    earlier, now, later = (sun_elevation(record.time, lat, record.sun_ahead + shift) for shift in (-1, 0, 1))
    tenths, ceiling = np.rint(10 * np.nan_to_num(record.cloud)), np.nan_to_num(record.ceiling, nan=np.inf)
    is_low, overcast = ceiling < _LOW_CEILING, tenths == 10
    shade = np.where(is_low, 2, (ceiling < _MIDDLE_CEILING).astype(int) + overcast) * (tenths > 5)
    by_day = np.maximum(1 + np.searchsorted([15, 35, 60], now) - shade, 1)
    index = np.where((earlier > 0) & (later > 0), by_day, np.where(tenths <= 4, -2, -1))
    index[overcast & is_low] = 0
    rows = data_rows(__package__, "turner.csv")
    row = np.searchsorted([float(row["knots_up_to"]) for row in rows], np.rint(np.nan_to_num(record.speed) / _KNOT))
    return np.array([list(row["classes"]) for row in rows])[row, 4 - index]
