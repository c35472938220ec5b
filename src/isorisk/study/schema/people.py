"""Who is there, and the places of special interest."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

import shapely
from pydantic import AfterValidator, PlainValidator, model_validator

from isorisk.errors import BadValue
from isorisk.study.schema.list_files import Crs
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import SHARE, Area, Choice, Count, Pair, Quantity, Share, Text
from isorisk.units import quantities as units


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


Use = Literal["vulnerable", "residential", "commercial", "open_space", "industrial"]


class DayAndNight(Section):
    day: Share = required("From 08:00 to 18:30.")
    night: Share = required("At other times.")


def _by_period(written: object) -> float | DayAndNight:
    return DayAndNight.model_validate(written) if isinstance(written, Mapping) else SHARE.read(written)


ByPeriod = Annotated[Share | DayAndNight, PlainValidator(_by_period, json_schema_input_type=Share | DayAndNight)]


class _Person(Section):
    name: Text = required("A name of its own.")
    presence: Share = setting(1, "Share of the year that one person is there, for personal risk: 0.22 for a day job.")
    escape_factor: Share = setting(1, "Multiplies deaths and personal risk, for warning and escape.")


class _People(_Person):
    at: Pair | None = setting(None, "The point where they all are.")
    polygon: Polygon | None = setting(None, "The corners of an area over which they are spread evenly.")
    people: Count | None = setting(None, "How many there are at full occupancy.")
    occupancy: ByPeriod = setting(1, "Share of them who are there, such as `{day: 1, night: 0.1}`.")
    area_per_person: Area = setting("40 m2", "Floor area for each, where a building has no count.")
    levels: Annotated[float, Quantity(units.NUMBER, "0.1", "200")] = setting(1, "Of such a building.")
    role: Choice[Literal["public", "workers"]] = setting("public", "Who they are.")
    use: Choice[Use] | None = setting(
        None, "The use of the land. A school is vulnerable. The default is residential, for the public."
    )

    def _check_place(self, *ways: str) -> None:
        place, by_area = self.exactly_one_of(*ways), self.given("area_per_person") or self.given("levels")
        for key in (key for key in ("crs", "column", "sheet", "decimal") if self.given(key) and place != "file"):
            raise BadValue("this is only for a file.", "Remove it.", (key,))
        if place != "file" and self.people is None and not (by_area and self.polygon):
            raise BadValue(
                "this key is missing.", "Add how many people are there, or a polygon's area_per_person.", ("people",)
            )


class PopulationGroup(_People):
    file: Text | None = setting(None, "A table of points, a GIS file or a GeoTIFF, relative to the study.")
    sheet: Text | None = setting(None, "The workbook's sheet, or the GeoPackage's layer.")
    decimal: Choice[Literal["point", "comma"]] | None = setting(
        None, "The table's decimal mark, where its numbers leave that open."
    )
    crs: Crs | None = setting(None, "The system of the file's coordinates, where it does not say.")
    column: Text | None = setting(None, "The column or property that counts the people, if it is not `people`.")
    indoors: ByPeriod = setting(
        0.96, "Share of them who are indoors. Where day and night differ, the default is 0.93 and 0.99 (Purple Book)."
    )

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        self._check_place("polygon", "at", "file")
        return self


class Building(_People):
    indoors: ByPeriod = setting(1, "Share of the occupants who are indoors.")

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        self._check_place("polygon", "at")
        return self


class Receptor(_Person):
    at: Pair = required("Metres east and north of the origin, like [300, 0].")
    role: Choice[Literal["public", "workers"]] | None = setting(None, "Give this or `use` to have it judged.")
    use: Choice[Use] | None = setting(None, "The use of the land there.")
