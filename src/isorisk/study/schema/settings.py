"""What risk to compute, and where."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from isorisk.errors import BadValue
from isorisk.numerals import plain, round_up
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Choice, Pair, Quantity, Text
from isorisk.units import quantities as units

MOST_GRID_POINTS = 5_000_000


class Grid(Section):
    x: Pair = required("West and east edges in metres, like [-600, 600].")
    y: Pair = required("South and north edges in metres, like [-600, 600].")
    cell: Annotated[float, Quantity(units.LENGTH, "1 mm", "10 km")] | None = setting(
        None, "Distance between grid points. The default gives about 400 across."
    )

    @model_validator(mode="after")
    def _is_a_usable_size(self) -> Self:
        for key, (low, high) in (("x", self.x), ("y", self.y)):
            if high - low < (self.cell or 0.01):
                raise BadValue("the grid is less than one cell across.", "Give the lower edge first.", (key,))
        spans = self.x[1] - self.x[0], self.y[1] - self.y[0]
        points = math.prod(span / self.cell + 1 for span in spans) if self.cell else 0
        if points > MOST_GRID_POINTS:
            raise BadValue(
                f"the grid is too large: {plain(points)} points, over the limit of {MOST_GRID_POINTS:,}.",
                f"Use a cell of {plain(round_up(max(spans) / 2000))} m or more, or a smaller area.",
            )
        return self


class Profile(Section):
    bearing: Annotated[float, Quantity(units.ANGLE, "0 deg", "360 deg")] = required(
        'Direction, clockwise from north, such as "90 deg".'
    )
    start: Pair | None = setting(None, "Where it starts. The default is the most frequent source.", alias="from")
    length: Annotated[float, Quantity(units.LENGTH, "1 m", "100 km")] | None = setting(
        None, "How far it goes. The default is to the edge of the grid."
    )
    name: Text | None = setting(None, "A label for the results.")


class RiskSettings(Section):
    method: Choice[Literal["probit", "simplified"]] = setting(
        "probit", "probit uses the chance of death at every point; simplified uses LC50 sectors."
    )
    plume_angle: Annotated[float, Quantity(units.ANGLE, "0.1 deg", "360 deg")] = setting(
        "15 deg", "Full angle of the simplified method's sector."
    )
    grid: Grid | None = setting(None, "The area of the map. The default holds every contour.")
    contours: list[Annotated[float, Quantity(units.FREQUENCY, "1e-12 /yr", "1 /yr")]] = setting(
        ["1e-4 /yr", "1e-5 /yr", "1e-6 /yr", "1e-7 /yr", "1e-8 /yr"],
        "Levels of individual risk to draw.",
        min_length=1,
        max_length=20,
    )
    profiles: list[Profile] = setting(
        [], "Lines along which to plot individual risk. The default points at the people.", max_length=20
    )
