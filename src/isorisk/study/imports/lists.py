"""A study with the rows of its files written out in its lists, and every position in metres."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args

import numpy as np
import shapely
from pydantic import ValidationError

from isorisk.errors import BadValue, InputError, Problem, Problems, did_you_mean, quoted
from isorisk.provenance import Ledger
from isorisk.study.earth import Earth
from isorisk.study.imports.columns import columns_of
from isorisk.study.imports.features import VECTOR_ENDINGS, is_vulnerable, on_earth, read_features
from isorisk.study.imports.positions import table_points
from isorisk.study.locator import Locator, Row
from isorisk.study.people import relative_file
from isorisk.study.schema.list_files import FROM_FILES, ListFile
from isorisk.study.schema.section import Section
from isorisk.study.schema.site import Origin
from isorisk.study.schema.study_file import StudyFile
from isorisk.study.study import InputFile
from isorisk.study.yaml_reader import KeyPath
from isorisk.tables import read_table
from isorisk.tables.columns import find_headings

_Item = dict[str, Any]
_SWITCHES = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass
class Importer:
    """Reads what a study names. `locator` is that of the study as written."""

    locator: Locator
    folder: Path
    earth: Earth | None
    ledger: Ledger
    files: list[InputFile]
    problems: Problems

    @contextmanager
    def located(self, path: KeyPath) -> Iterator[None]:
        """Gather what goes wrong. What has no place in the named file is put at the line that names it."""
        try:
            yield
        except BadValue as error:
            self.problems.append(self.locator.problem(path, error))
        except ValidationError as error:
            self.problems += [self.locator.problem((*path, *e["loc"]), e["ctx"]["error"]) for e in error.errors()]
        except InputError as error:
            for found in error.problems:
                whole = BadValue(f"{found.file}: {found.cause}", found.remedy, ("file",))
                self.problems.append(found if found.line or found.subject else self.locator.problem(path, whole))

    def note(self, name: str, sha256: str, warnings: list[str]) -> None:
        if InputFile(name, sha256) not in self.files:
            self.files.append(InputFile(name, sha256))
        for warning in warnings:
            self.ledger.warn(warning)

    def written_out(self) -> Locator:
        data, rows = dict(self.locator.data), dict[KeyPath, Row]()
        for key in (*FROM_FILES, "population", "establishments"):
            if not isinstance(entries := data.get(key), list):
                continue
            data[key] = []
            for index, entry in enumerate(entries):
                with self.located((key, index)):
                    is_file = key in FROM_FILES and isinstance(entry, Mapping) and "file" in entry
                    for item, row in (
                        self._rows(key, index, entry) if is_file else [(self._in_metres(entry), Row(index))]
                    ):
                        rows[key, len(data[key])] = row
                        data[key].append(item)
        data |= {key: {} for key in ("domino", "emergency_zones") if data.get(key, {}) is None}  # named, so wanted
        if isinstance(site := data.get("site"), Mapping) and site.get("boundary"):
            data["site"] = {**site, "boundary": None}
            with self.located(("site", "boundary")):
                data["site"]["boundary"] = self._boundary(site["boundary"])
        return replace(self.locator, data=data, rows=rows)

    def _in_metres(self, entry: Any) -> Any:
        if not isinstance(entry, Mapping):
            return entry
        moved = {
            key: [self._point(p) for p in entry[key]] for key in ("polygon", "path") if isinstance(entry.get(key), list)
        }
        return {**entry, **moved, **({"at": self._point(entry["at"])} if "at" in entry else {})}

    def _point(self, written: Any) -> Any:
        if not isinstance(written, Mapping):
            return written
        earth = on_earth(self.earth)
        try:
            point = Origin.model_validate({"crs": earth.crs, **written} if "x" in written else written).earth
        except ValidationError as error:
            found = error.errors()[0]["ctx"]["error"]
            raise BadValue(f"in a position, {found.cause}", found.remedy) from None
        return earth.placed(np.array([[point.lon, point.lat]]))[0].tolist()

    def _boundary(self, written: Any) -> Any:
        if not isinstance(written, Mapping):
            return self._in_metres({"polygon": written})["polygon"]
        source = ListFile.model_validate(written)
        features = read_features(relative_file(source.file, self.folder), self.earth, source.crs, source.sheet)
        self.note(source.file, features.sha256, features.warnings)
        whole = shapely.union_all(features.shapes)
        if not isinstance(whole, shapely.Polygon):
            raise BadValue("a boundary is one polygon.", "Export that alone.", ("file",))
        return shapely.get_coordinates(whole.exterior).tolist()

    def _rows(self, key: str, index: int, entry: Mapping[str, Any]) -> list[tuple[_Item, Row]]:
        source = ListFile.model_validate({k: v for k, v in entry.items() if k in ListFile.model_fields})
        shared = self._in_metres({k: v for k, v in entry.items() if k not in ListFile.model_fields})
        (section,) = get_args(StudyFile.model_fields[key].annotation)
        path = relative_file(source.file, self.folder)
        if path.suffix.lower() in VECTOR_ENDINGS:
            for placing in shared.keys() & {"at", "polygon", "path"}:
                raise BadValue("the file gives the positions.", "Remove one of the two.", (placing,))
            found = list(self._features(path, source, section, shared.get("name")))
        else:
            found = list(self._table(path, source, section))
        return [
            (_merged(shared, own), Row(index, str(path), line, frozenset(shared) - own.keys())) for own, line in found
        ]

    def _table(self, path: Path, source: ListFile, section: type[Section]) -> Iterator[tuple[_Item, int | None]]:
        if section.model_fields.keys().isdisjoint({"at"}):
            raise BadValue(
                "a table cannot hold these shapes.", "Use a GIS file, or write them in the study.", ("file",)
            )
        columns = columns_of(section)
        table = read_table(path, columns, sheet=source.sheet, decimal=source.decimal)
        free = [
            name for column in columns if column.name not in table.headings for name in (column.name, *column.aliases)
        ]
        for heading in table.unused:
            if hint := did_you_mean(heading.partition("(")[0].strip(), free, 0.8):
                remedy = f"{hint} If it is only a note, give it another name."
                raise InputError(
                    Problem(f"the column {quoted(heading)} is unknown.", remedy, table.file, table.header_line)
                )
        self.note(source.file, table.sha256, table.warnings)
        points = table_points(table, self.earth, source.crs)
        for i, line in enumerate(table.lines):
            item = _nested({name: cells[i] for name, cells in table.texts.items()})
            yield item | ({} if points is None else {"at": points[i].tolist()}), line

    def _features(
        self, path: Path, source: ListFile, section: type[Section], name: object
    ) -> Iterator[tuple[_Item, int | None]]:
        features = read_features(path, self.earth, source.crs, source.sheet)
        self.note(source.file, features.sha256, features.warnings)
        keys = list({key: None for each in features.properties for key in each})
        columns = [
            replace(c, aliases=(*c.aliases, "building:levels")) if c.name == "levels" else c
            for c in columns_of(section)[4:]
        ]
        headings = {column: found[0] for column, found in find_headings(keys, columns).items()}
        if "path" in section.model_fields:  # OpenStreetMap's own "type" means something else
            headings = {} if name else headings
        if unused := [quoted(key) for i, key in enumerate(keys) if all(h.index != i for h in headings.values())]:
            self.ledger.warn(f"{path.name}: these properties are not used: {', '.join(unused[:10])}.")
        pieces = list(zip(features.shapes, features.properties, strict=True))
        if name and "path" in section.model_fields:
            pieces = [
                (line, {}) for line in shapely.get_parts(shapely.line_merge(shapely.union_all(features.shapes)))
            ] or pieces
        names: set[str] = set()
        for i, (shape, properties) in enumerate(pieces):
            cells = {column: (properties.get(keys[h.index]), h.unit) for column, h in headings.items()}
            item = _nested(
                {
                    column: f"{value} {unit}" if unit and isinstance(value, int | float) else value
                    for column, (value, unit) in cells.items()
                }
            )
            if "use" in section.model_fields and is_vulnerable(properties):
                item.setdefault("use", "vulnerable")
            own = item.get("name") or (name if len(pieces) == 1 else None)
            item["name"] = f"{own or name or path.stem} {i + 1}" if not own or str(own) in names else own
            names.add(str(item["name"]))
            if not (placed := _placed(shape, section)):
                raise InputError(
                    features.problem(
                        min(i, len(features.shapes) - 1),
                        f"a {shape.geom_type} does not fit here.",
                        "Give one shape of the right kind.",
                    )
                )
            yield item | placed, None


def _placed(shape: shapely.Geometry, section: type[Section]) -> _Item | None:
    parts, keys = (
        shapely.get_parts(shapely.line_merge(shape) if "Line" in shape.geom_type else shape),
        section.model_fields,
    )
    if len(parts) != 1:
        return None
    match parts[0]:
        case shapely.LineString() if "path" in keys:
            return {"path": shapely.get_coordinates(parts[0]).tolist()}
        case shapely.Polygon() if "polygon" in keys:
            return {"polygon": shapely.get_coordinates(parts[0].exterior).tolist()}
        case shapely.Point() | shapely.Polygon() if "at" in keys:
            return {"at": list(parts[0].centroid.coords[0])}
    return None


def _nested(cells: Mapping[str, Any]) -> _Item:
    item: _Item = {}
    for path, value in cells.items():
        if value is not None and value != "":
            parent, _, key = path.rpartition(".")
            if parent and not isinstance(item.setdefault(parent, {}), dict):
                raise BadValue(f"a row gives both {quoted(parent)} and {quoted(path)}.", "Keep one.", ("file",))
            (item[parent] if parent else item)[key] = (
                _SWITCHES.get(str(value).casefold(), value) if key == "protected" else value
            )
    if "type" in item.get("event", {}) and "type" not in item.get("release", {}):
        item["event"] |= item.pop("release", {})  # a column such as "height" serves both
    return item


def _merged(shared: _Item, own: _Item) -> _Item:
    both = {
        key: {**shared[key], **own[key]}
        for key in own
        if isinstance(own[key], dict) and isinstance(shared.get(key), dict)
    }
    return shared | own | both
