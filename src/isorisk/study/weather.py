"""The weather as the engine takes it: classes whose shares, and whose roses' shares, sum to exactly 1."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from isorisk.numerals import plain
from isorisk.provenance import Ledger
from isorisk.study.climate.station_files import read_record
from isorisk.study.climate.summary import Climate, summarise
from isorisk.study.earth import NEAR, Earth
from isorisk.study.people import PERIODS
from isorisk.study.schema.site import RoseShares, Weather, WeatherClass

_FASTEST = {"A": 5, "B": 7, "E": 7, "F": 5}  # m/s, 2 above the top of each class in Pasquill's scheme


@dataclass(frozen=True)
class WeatherCase:
    name: str
    probability: float
    rose: tuple[float, ...]
    spec: WeatherClass


def weather_cases(weather: Weather, ledger: Ledger) -> tuple[WeatherCase, ...]:
    if not weather.given("classes"):
        ledger.default("weather.classes", "D at 5 m/s for 80 % of the time, F at 1.5 m/s for 20 %")
        ledger.warn("The study gives no weather classes, so general ones are used. Give those of the site.")
    if not weather.given("wind_rose") and not all(kind.wind_rose for kind in weather.classes):
        ledger.default("weather.wind_rose", "the same from every side")
    shares = _scaled([kind.probability for kind in weather.classes], "The weather classes' probabilities", ledger)
    cases, seen = [], Counter[str]()
    for kind, share in zip(weather.classes, shares, strict=True):
        name = kind.name or (
            f"{kind.stability}{kind.wind_speed:.3g}"
            if kind.obukhov_length is None
            else f"L {kind.obukhov_length:.3g} m, {kind.wind_speed:.3g} m/s"
        )
        name += f" {kind.period}" if kind.period and not kind.name else ""
        if kind.wind_speed > _FASTEST.get(str(kind.stability), math.inf):
            ledger.warn(f"Class {kind.stability} does not occur in so strong a wind.", f"Weather {name}")
        seen[name] += 1
        name += f" ({seen[name]})" if seen[name] > 1 else ""
        owner = f"The wind rose of {name}" if kind.wind_rose else "The wind rose"
        cases.append(WeatherCase(name, share, _rose(kind.wind_rose or weather.wind_rose, owner, ledger), kind))
    day = sum(case.probability * {"day": 1, "night": 0, None: PERIODS["day"]}[case.spec.period] for case in cases)
    if abs(day - PERIODS["day"]) > 0.06:
        ledger.warn(f"The weather classes make {day:.0%} of the year day. People are counted by day for that long.")
    return tuple(cases)


def weather_from_file(weather: Weather, path: Path, earth: Earth | None, ledger: Ledger) -> tuple[Weather, str]:
    """The classes that a record gives, and the file's checksum."""
    record, sha256 = read_record(path, earth.lat if earth else None, weather.decimal)
    climate = summarise(record, int(weather.sectors), str(path))
    weather.record_defaults(ledger, "weather", "sectors")
    ledger.cite("Classes of weather, and the hours of day", "purple-book-weather")
    if record.stability is None:
        ledger.cite("Stability from sun, cloud and wind", "turner")
    for warning in climate.warnings:
        ledger.warn(warning)
    if (
        earth
        and record.lon is not None
        and (away := math.hypot(*earth.to_metres(np.array([[record.lon, record.lat]]))[0])) > NEAR
    ):
        ledger.warn(f"The weather station is {plain(away / 1000)} km from the site. Check both places.")
    return counted_weather(climate), sha256


def counted_weather(climate: Climate) -> Weather:
    classes = [asdict(kind) | {"wind_speed": f"{kind.wind_speed} m/s"} for kind in climate.classes]
    return Weather.model_validate({"classes": classes})


def _rose(rose: RoseShares, owner: str, ledger: Ledger) -> tuple[float, ...]:
    if rose.left_out:
        ledger.warn(
            f"{owner} is read as {len(rose.shares)} sectors, with no wind from {', '.join(rose.left_out)}. "
            "List every sector to be sure."
        )
    return _scaled(rose.shares, f"{owner}: the shares", ledger)


def _scaled(shares: Sequence[float], what: str, ledger: Ledger) -> tuple[float, ...]:
    total = math.fsum(shares)
    if abs(total - 1) > 1e-9:
        ledger.warn(f"{what} sum to {total:.10g}, which is put down to rounding. They were scaled to sum to 1.")
    return tuple(share / total for share in shares)
