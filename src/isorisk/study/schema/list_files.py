"""An item of a list that stands for a whole table or GIS file."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from isorisk.errors import BadValue, quoted
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Choice, Text

FROM_FILES = (
    "scenarios",
    "equipment",
    "buildings",
    "receptors",
    "assets",
    "routes",
    "ignition_sources",
    "congested_areas",
)


def _code(written: str) -> str:
    authority, _, number = written.upper().replace(" ", "").rpartition(":")
    if authority not in ("", "EPSG", "ESRI") or not number.isdecimal():
        raise BadValue(f"{quoted(written)} is not the code of a coordinate system.", 'Write it like "EPSG:32633".')
    return f"{authority or 'EPSG'}:{number}"


Crs = Annotated[Text, AfterValidator(_code)]


class ListFile(Section):
    file: Text = required("A table, GeoJSON, Shapefile or GeoPackage, relative to the study.")
    sheet: Text | None = setting(None, "The workbook's sheet, or the GeoPackage's layer.")
    decimal: Choice[Literal["point", "comma"]] | None = setting(None, "Where the numbers leave it open.")
    crs: Crs | None = setting(None, "The system of its coordinates, where the file does not say.")
