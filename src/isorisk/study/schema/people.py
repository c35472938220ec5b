"""Who is there, and the places of special interest."""

from typing import Annotated, Literal, Self

import shapely
from pydantic import AfterValidator, model_validator

from isorisk.errors import BadValue
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Choice, Count, Pair, Share, Text


def _simple_polygon(corners: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if not 3 <= len(corners) <= 100_000:
        raise BadValue("a polygon needs 3 to 100,000 corners.", "List them like [[0, 0], [100, 0], [100, 50]].")
    polygon = shapely.Polygon(corners)
    if polygon.convex_hull.area < 1e-2:
        raise BadValue("the polygon has no area.", 'Check its corners, or use "at" for a point.')
    if not polygon.is_valid:
        where = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").replace(" ", ", ")
        raise BadValue(f"the polygon's edges cross at [{where}].", "List the corners in order around it.")
    return corners


Polygon = Annotated[list[Pair], AfterValidator(_simple_polygon)]


class _People(Section):
    name: Text = required("A name of its own.")
    at: Pair | None = setting(None, "The point where they all are.")
    polygon: Polygon | None = setting(None, "The corners of an area over which they are spread evenly.")
    people: Count | None = setting(None, "How many are there on average.")

    def _check_place(self, *ways: str) -> None:
        given = [self.exactly_one_of(*ways)]
        if given == ["file"] and self.people is not None:
            raise BadValue("the file already says how many people there are.", "Remove this key.", ("people",))
        if given != ["file"] and self.people is None:
            raise BadValue("this key is missing.", "Add how many people are there.", ("people",))


class PopulationGroup(_People):
    file: Text | None = setting(None, "A table with the columns x, y and people, relative to the study.")
    sheet: Text | None = setting(None, "The sheet to read, where a workbook has several such tables.")
    decimal: Choice[Literal["point", "comma"]] | None = setting(
        None, "The table's decimal mark, where its numbers leave that open."
    )
    indoors: Share = setting(0.96, "Share of them who are indoors. The default is the Purple Book's yearly mean.")

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        self._check_place("polygon", "at", "file")
        return self


class Building(_People):
    indoors: Share = setting(1, "Share of the occupants who are indoors.")

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        self._check_place("polygon", "at")
        return self


class Receptor(Section):
    name: Text = required("A name of its own.")
    at: Pair = required("Metres east and north of the origin, like [300, 0].")
