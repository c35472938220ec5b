"""A record counted into weather classes, each with its wind rose, by day and by night."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from isorisk.errors import InputError, Problem
from isorisk.numerals import Array
from isorisk.study.climate.record import Record
from isorisk.study.climate.stability import clock_hours, turner_classes

CALM = 0.5  # m/s
_SLOWEST = 1.0  # m/s: no plume model holds below this
_DAY = (8.0, 18.5)  # by the clock
_LIGHT, _STRONG = 2.5, 6.0  # m/s
_GROUPS = ("B", "D light", "D", "D strong", "E", "F")


@dataclass(frozen=True)
class CountedClass:
    name: str
    stability: str
    wind_speed: float
    period: str
    probability: float
    wind_rose: list[float]


@dataclass(frozen=True)
class Climate:
    format: str
    station: str
    lat: float | None
    lon: float | None
    hours: int  # with a usable report
    missing_hours: int
    longest_gap_hours: int
    calm: float
    wind_rose: list[float]  # of the hours that have a direction
    classes: list[CountedClass]
    warnings: list[str]


def summarise(record: Record, sectors: int, file: str) -> Climate:
    stability = record.stability if record.stability is not None else turner_classes(record, record.lat or 0.0)
    usable = ~np.isnan(record.speed) & (stability != "")
    time, speed, direction, stability = (
        each[usable] for each in (record.time, record.speed, record.direction, stability)
    )
    if not (directed := (speed >= CALM) & ~np.isnan(direction)).any():
        raise InputError(Problem("no report has both a wind speed and a direction.", "Use another record.", file))
    hours, hour, reports = np.unique(time.astype("datetime64[h]"), return_inverse=True, return_counts=True)
    if len(hours) > 1 and np.ptp(clock_hours(time)) < 1:
        raise InputError(Problem("every report is for the same time of day.", "Give hourly values.", file))
    weight = 1 / reports[hour] / len(hours)  # every hour counts alike, however often it is reported
    sector = np.floor(np.nan_to_num(direction) * sectors / 360 + 0.5).astype(int) % sectors
    clock = clock_hours(time)
    by_day = np.clip(np.minimum(clock + 0.5, _DAY[1]) - np.maximum(clock - 0.5, _DAY[0]), 0, 1)

    group, classes = _grouped(stability, speed), []
    for name in (name for name in _GROUPS if (group == name).any()):
        mean = round(float(np.average(np.maximum(speed, _SLOWEST), weights=weight * (group == name))), 1)
        for period, share in (("day", by_day), ("night", 1 - by_day)):
            if total := float((own := weight * share * (group == name)).sum()):
                rose = np.bincount(sector, own * directed, sectors) + own[~directed].sum() / sectors
                classes.append(
                    CountedClass(f"{name[0]}{mean:g} {period}", name[0], mean, period, total, (rose / total).tolist())
                )

    gaps = np.diff(hours).astype(int) - 1
    calm, rose = float(weight[speed < CALM].sum()), np.bincount(sector, weight * directed, sectors)
    warnings = [*record.warnings, *_doubts(record, hours, gaps, calm, direction[directed], sectors)]
    counts = len(hours), int(gaps.sum()), int(gaps.max(initial=0))
    return Climate(
        record.format,
        record.station,
        record.lat,
        record.lon,
        *counts,
        calm,
        (rose / rose.sum()).tolist(),
        classes,
        warnings,
    )


def _grouped(stability: NDArray[np.str_], speed: Array) -> NDArray[np.str_]:
    """The Purple Book's six classes."""
    stable, light = np.isin(stability, ["E", "F"]), speed < _LIGHT
    cases = {
        "B": np.isin(stability, ["A", "B"]),
        "D strong": speed > _STRONG,
        "F": stable & light,
        "E": stable,
        "D light": light,
    }
    return np.select(list(cases.values()), list(cases), "D")


def _doubts(
    record: Record, hours: NDArray[np.datetime64], gaps: NDArray[np.intp], calm: float, directions: Array, sectors: int
) -> list[str]:
    doubts = []
    if gaps.sum() > 0.01 * len(hours):
        start = str(hours[np.argmax(gaps)])[:10]
        doubts.append(
            f"The weather record lacks {gaps.sum():,} hours. Its longest gap is {gaps.max():,} hours, from {start}."
        )
    if (days := len(np.unique(hours.astype("datetime64[D]")))) < 330:
        doubts.append(f"The weather record covers only {days} days, so it may not stand for the year.")
    if calm > 0.1:
        doubts.append(
            f"{calm:.0%} of the hours are calm. They count as 1 m/s from every side, where the models are weakest."
        )
    if record.stability is None and (blind := np.isnan(record.cloud[~np.isnan(record.speed)]).mean()) > 0.05:
        doubts.append(f"{blind:.0%} of the weather reports give no cloud, and are taken to have a clear sky.")
    for step in (22.5, 10.0):
        if (
            len(np.unique(directions)) > 12
            and np.mean(directions % step == 0) > 0.95
            and not math.isclose(fit := 360 / sectors / step, round(fit))
        ):
            best = 16 if step > 10 else 12
            doubts.append(
                f"Directions come in steps of {step:g}°, which favours some of {sectors} sectors. Use {best}."
            )
            break
    return doubts
