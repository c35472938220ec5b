"""The site and its weather."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import PlainValidator, WithJsonSchema, model_validator

from isorisk.errors import BadValue, choose_from, quoted
from isorisk.study.earth import Earth, convert, system
from isorisk.study.schema.list_files import Crs
from isorisk.study.schema.people import Polygon
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import SHARE, Choice, Pair, Quantity, Share, Text
from isorisk.units import quantities as units

MOST_SECTORS = 720
COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


def check_sum(shares: Sequence[float], what: str, key: tuple[str, ...] = ()) -> None:
    """Refuse shares that miss 1 by more than their rounding can explain."""
    total = math.fsum(shares)
    two_decimals = all(abs(share - round(share, 2)) < 1e-9 for share in shares)
    allowed = min(max(0.005 * len(shares), 0.01), 0.03) if two_decimals else 0.01
    if abs(total - 1) > allowed + 1e-9:
        raise BadValue(f"{what} sum to {total:.4g}, not 1.", "Correct them so that they cover all the time.", key)


@dataclass(frozen=True)
class RoseShares:
    """The share of time that the wind blows from each sector, clockwise from one centred on north."""

    shares: tuple[float, ...]
    left_out: tuple[str, ...] = ()


def _share(written: object, key: str | int) -> float:
    try:
        return SHARE.read(written)
    except BadValue as error:
        raise BadValue(error.cause, error.remedy, (key,)) from None


def _rose(written: object) -> RoseShares:
    if isinstance(written, list | tuple) and 0 < len(written) <= MOST_SECTORS:
        rose = RoseShares(tuple(_share(share, i) for i, share in enumerate(written)))
    elif isinstance(written, Mapping) and written:
        shares: dict[str, float] = {}
        for key, share in written.items():
            name = str(key).upper()
            if name not in COMPASS:
                raise BadValue(f"{quoted(key)} is not a compass point.", choose_from(key, COMPASS), (key,))
            if name in shares:
                raise BadValue(f"{name} is repeated.", "Keep one of the two.", (key,))
            shares[name] = _share(share, key)
        step = 4 if set(shares) == set(COMPASS[::4]) else 2 if set(shares) <= set(COMPASS[::2]) else 1
        names = COMPASS[::step]
        rose = RoseShares(tuple(shares.get(n, 0.0) for n in names), tuple(n for n in names if n not in shares))
    else:
        raise BadValue(
            f"a wind rose is a list of 1 to {MOST_SECTORS} shares, or shares by compass point.",
            "Write it like {N: 0.2, E: 0.1, S: 0.3, W: 0.4}.",
        )
    check_sum(rose.shares, "the wind rose's shares")
    return rose


_SHARE_SCHEMA = {"type": ["number", "string"]}
Rose = Annotated[
    RoseShares,
    PlainValidator(_rose),
    WithJsonSchema(
        {
            "anyOf": [
                {"type": "array", "items": _SHARE_SCHEMA, "minItems": 1, "maxItems": MOST_SECTORS},
                {
                    "type": "object",
                    "properties": dict.fromkeys(COMPASS, _SHARE_SCHEMA),
                    "additionalProperties": False,
                },
            ]
        }
    ),
]


_Metres = Annotated[float, Quantity(units.NUMBER, "-1e8", "1e8")]


class Origin(Section):
    """Give `lat` and `lon`, or `crs`, `x` and `y`."""

    lat: Annotated[float, Quantity(units.NUMBER, "-89", "89", hint="Give decimal degrees.")] | None = setting(
        None, "Latitude in decimal degrees, north positive (WGS 84)."
    )
    lon: Annotated[float, Quantity(units.NUMBER, "-180", "180", hint="Give decimal degrees.")] | None = setting(
        None, "Longitude in decimal degrees, east positive (WGS 84)."
    )
    crs: Crs | None = setting(None, 'A projected system, such as "EPSG:32633".')
    x: _Metres | None = setting(None, "Easting in that system, as a GIS shows it.")
    y: _Metres | None = setting(None, "Northing.")

    @model_validator(mode="after")
    def _is_on_earth(self) -> Self:
        if self.model_fields_set not in ({"lat", "lon"}, {"crs", "x", "y"}):
            raise BadValue("lat and lon are needed, or else crs, x and y.", "Write it like {lat: 49.8, lon: 18.25}.")
        if self.crs:
            area, earth = system(self.crs).area_of_use, self.earth
            west, south, east, north = area.bounds if area else (-180, -89, 180, 89)
            if not (south - 3 <= earth.lat <= north + 3 and (west > east or west - 6 <= earth.lon <= east + 6)):
                raise BadValue(f"this point is outside the area of {self.crs}.", "Check the code. Are x and y swapped?")
        return self

    @cached_property
    def earth(self) -> Earth:
        if self.crs:
            ((lon, lat),) = convert(np.array([[self.x, self.y]]), self.crs).tolist()
            return Earth(lon, lat, self.crs)
        return Earth(self.lon or 0.0, self.lat or 0.0)


class Plan(Section):
    file: Text = required("A PNG or JPEG, relative to the study.")
    corner: Pair = required("Where its top left corner lies, in metres.")
    width: Annotated[float, Quantity(units.LENGTH, "1 m", "200 km")] = required("Of the ground that it shows.")
    up: Annotated[float, Quantity(units.ANGLE, "-360 deg", "360 deg")] = setting(
        "0 deg", "The true bearing of its top."
    )


class Site(Section):
    temperature: Annotated[float, Quantity(units.TEMPERATURE, "-70 degC", "60 degC")] = setting(
        "15 degC", "Temperature of the air."
    )
    pressure: Annotated[
        float, Quantity(units.PRESSURE, "0.5 bara", "1.1 bara", parse=units.parse_absolute_pressure)
    ] = setting("1.01325 bara", "Pressure of the air.")
    humidity: Share = setting("70 %", "Relative humidity of the air.")
    roughness: Annotated[float, Quantity(units.LENGTH, "0.01 mm", "3 m")] = setting(
        "0.1 m",
        "Roughness length of the ground: 0.0002 m for water, 0.03 m for grass, 0.1 m for crops, 1 m for a town.",
    )
    sunshine: Annotated[float, Quantity(units.HEAT_FLUX, "0 W/m2", "1.2 kW/m2")] = setting(
        "120 W/m2", "Sunshine that a pool absorbs."
    )
    origin: Origin | None = setting(None, "Where the point [0, 0] is on Earth.")
    boundary: Polygon | None = setting(None, "The fence: its corners, or `{file: fence.geojson}`.")
    plan: Plan | None = setting(None, "A picture to lie under the map.")

    @property
    def earth(self) -> Earth | None:
        return self.origin.earth if self.origin else None


class WeatherClass(Section):
    stability: Choice[Literal["A", "B", "C", "D", "E", "F"]] | None = setting(
        None, "Pasquill class, from A (very unstable) to F (stable). Give this or `obukhov_length`."
    )
    obukhov_length: Annotated[float, Quantity(units.LENGTH)] | None = setting(
        None, "Below 0 when unstable, above 0 when stable. It takes the place of the class."
    )
    wind_speed: Annotated[
        float,
        Quantity(units.SPEED, "0.1 m/s", "50 m/s", hint="A plume needs wind. Count calm hours as 1 m/s."),
    ] = required('Wind speed, such as "5 m/s".')
    wind_height: Annotated[float, Quantity(units.LENGTH, "0.5 m", "100 m")] = setting(
        "10 m", "Height at which the wind is measured."
    )
    mixing_height: Annotated[float, Quantity(units.LENGTH, "10 m", "5 km")] | None = setting(
        None, "Depth of the mixed layer. The default follows from the wind and the stability."
    )
    probability: Share = setting(1, "Share of the year with this weather. The classes' shares sum to 1.")
    period: Choice[Literal["day", "night"]] | None = setting(None, "If it holds only then, for the people there then.")
    wind_rose: Rose | None = setting(None, "This class's own wind rose, in place of the common one.")
    name: Text | None = setting(None, "A label for the results. Without it, class and speed, such as D5.")

    @model_validator(mode="after")
    def _has_a_stability(self) -> Self:
        if self.stability is None and self.obukhov_length is None:
            raise BadValue("this key is missing.", "Add a class from A to F, or an obukhov_length.", ("stability",))
        if self.obukhov_length is not None and abs(self.obukhov_length) < 0.5:
            raise BadValue("this is too near zero.", "Neutral air has a very large length.", ("obukhov_length",))
        return self


class Weather(Section):
    file: Text | None = setting(
        None, "An EPW, TMY3 or NOAA ISD file, or an hourly table, in place of rose and classes."
    )
    sectors: Annotated[float, Quantity(units.NUMBER, "4", "72")] = setting(12, "Of the roses counted from that file.")
    decimal: Choice[Literal["point", "comma"]] | None = setting(None, "That table's, where its numbers leave it open.")
    wind_rose: Rose = setting(
        [1],
        "Share of the time that the wind blows from each sector: by compass point, or a list that starts "
        "at north and goes clockwise. The default is the same from every side.",
    )
    classes: list[WeatherClass] = setting(
        [
            {"stability": "D", "wind_speed": "5 m/s", "probability": 0.8},
            {"stability": "F", "wind_speed": "1.5 m/s", "probability": 0.2},
        ],
        "The kinds of weather. The default is D at 5 m/s for 80 % of the time and F at 1.5 m/s for 20 %.",
        min_length=1,
        max_length=500,
    )

    @model_validator(mode="after")
    def _classes_cover_the_year(self) -> Self:
        if self.model_fields_set & ({"wind_rose", "classes"} if self.file else {"sectors", "decimal"}):
            raise BadValue("a file and its sectors take the place of wind_rose and classes.", "Keep one or the other.")
        if not self.sectors.is_integer():
            raise BadValue("this is not a whole number.", "Try 12.", ("sectors",))
        check_sum([kind.probability for kind in self.classes], "the classes' probabilities", ("classes",))
        return self
