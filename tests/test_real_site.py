"""A site on Earth, and its lists and people from tables and GIS files. PROJ and GDAL are the oracles."""

import json

import jsonschema
import numpy as np
import pyogrio
import pyproj
import pytest
import rasterio
import rasterio.warp
import shapely
import xlsxwriter
from conftest import EXAMPLES
from helpers import D5, risks, run, warned
from PIL import Image

import isorisk
from isorisk.study.schema.study_file import json_schema

BLAST = {"name": "Blast", "frequency": "1e-4 /yr", "event": {"type": "explosive", "mass": "5 t"}}
ORIGIN = {"lat": 49.8, "lon": 18.25}
GEOD = pyproj.Geod(ellps="WGS84")
TO_UTM = pyproj.Transformer.from_crs(4326, 32633, always_xy=True)


def site(**more):
    return {"site": {"origin": ORIGIN}, "weather": D5, "scenarios": [BLAST], **more}


def build(folder, **more):
    return isorisk.build_study(site(**more), folder=folder)


def north_of_origin(metres):
    return GEOD.fwd(ORIGIN["lon"], ORIGIN["lat"], 0, metres)[:2]


def geojson(path, *features):
    listed = [
        {"type": "Feature", "geometry": shapely.geometry.mapping(shape), "properties": own} for shape, own in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))


def test_vatry_with_a_year_of_weather_reads_back_in_place(reference_data, tmp_path):
    samples = reference_data / "samples"
    at, probe = {"lat": 48.7830, "lon": 4.1900}, {"lat": 48.7840, "lon": 4.1990}
    leak = {
        "name": "Leak",
        "at": at,
        "substance": "chlorine",
        "frequency": "1e-4 /yr",
        "release": {"hole": "25 mm", "inventory": "10 t"},
    }
    result = run(
        {
            "site": {"origin": {"lat": 48.79, "lon": 4.20}},
            "weather": {"file": "chicago.epw"},
            "scenarios": [leak],
            "population": [{"name": "Villages", "file": "vatry_building.geojson"}],
            "receptors": [{"name": "Probe", "at": probe}],
        },
        samples,
    )
    assert result.societal.pll > 0 and warned(result, "weather station") and warned(result, "floor area")
    isorisk.write_results(result, tmp_path)
    for name in ("contours.geojson", "site.kml"):
        about, _, shapes, _ = pyogrio.raw.read(tmp_path / name, layer=0)
        holding = shapely.contains_xy(shapely.from_wkb(shapes), probe["lon"], probe["lat"])
        levels = sorted(contour.individual_risk for contour in result.contours if contour.area)
        assert about["crs"] == "EPSG:4326" and holding.any() and not holding.all()
        assert holding.tolist() == [risks(result)[0] > level for level in levels]
    with rasterio.open(tmp_path / "risk.tif") as raster:
        (x,), (y,) = rasterio.warp.transform("EPSG:4326", raster.crs, [probe["lon"]], [probe["lat"]])
        assert next(raster.sample([(x, y)]))[0] == pytest.approx(risks(result)[0], rel=0.05)


def test_madrids_towers_count_by_their_levels(reference_data):
    group = {"name": "Towers", "file": "madrid_building.geojson", "area_per_person": "20 m2"}
    study = isorisk.build_study(
        site(site={"origin": {"lat": 40.477, "lon": -3.687}}, population=[group]), folder=reference_data / "samples"
    )
    floors = 0
    for feature in json.loads((reference_data / "samples" / group["file"]).read_bytes())["features"]:
        tags, area = (
            feature["properties"],
            abs(GEOD.geometry_area_perimeter(shapely.geometry.shape(feature["geometry"]))[0]),
        )
        floors += area * float(tags.get("building:levels") or max(round(float(tags.get("height", 3)) / 3), 1))
    assert study.people[0].total == pytest.approx(floors / 20, rel=1e-3)


def test_true_north_is_kept_on_a_projected_grid():
    """At 3.25° from its central meridian, UTM's north is 3.25° × sin 49.8° = 2.48° east of true north."""
    (x, y), there = TO_UTM.transform(ORIGIN["lon"], ORIGIN["lat"]), TO_UTM.transform(*north_of_origin(1000))
    receptors = [
        {"name": "True", "at": dict(zip("xy", there, strict=True))},
        {"name": "Grid", "at": {"x": x, "y": y + 1000}},
    ]
    result = run(site(site={"origin": {"crs": "EPSG:32633", "x": x, "y": y}}, receptors=receptors))
    assert result.receptors[0].at == pytest.approx((0, 1000), abs=0.01)
    assert result.receptors[1].at[0] == pytest.approx(43.3, abs=0.2)
    assert warned(result, "2.5° east")


@pytest.mark.parametrize("name", ["houses.shp", "houses.gpkg"])
def test_shapefile_and_geopackage(tmp_path, name):
    house = shapely.Point(TO_UTM.transform(*north_of_origin(300))).buffer(10)
    columns = [np.array(["Mlýn"], dtype=object), np.array([7])]
    pyogrio.raw.write(
        tmp_path / name, shapely.to_wkb([house]), columns, ["name", "people"], crs="EPSG:32633", geometry_type="Polygon"
    )
    (mill,) = build(tmp_path, buildings=[{"file": name}]).people
    assert (mill.name, mill.total) == ("Mlýn", 7)
    assert mill.polygon.centroid.coords[0] == pytest.approx((0, 300), abs=0.01)


def test_population_raster_keeps_its_people_and_their_place(tmp_path):
    x, y = TO_UTM.transform(*north_of_origin(500))
    size = {"width": 3, "height": 2, "count": 1, "dtype": "float32", "nodata": -99, "crs": "EPSG:32633"}
    with rasterio.open(
        tmp_path / "p.tif", "w", transform=rasterio.Affine(100, 0, x - 250, 0, -100, y + 50), **size
    ) as raster:
        raster.write(np.array([[[0, -99, 40], [0, 0, 0]]], dtype="float32"))
    (people,) = build(tmp_path, population=[{"name": "Grid", "file": "p.tif"}]).people
    assert people.total == pytest.approx(40)
    assert people.points.mean(axis=0) == pytest.approx((0, 500), abs=0.1)


def test_boundary_route_and_school_from_geojson(tmp_path):
    lon, lat = ORIGIN["lon"], ORIGIN["lat"]
    geojson(tmp_path / "fence.geojson", (shapely.Point(lon, lat).buffer(0.001), {}))
    halves = [shapely.LineString([north_of_origin(a), north_of_origin(b)]) for a, b in ((0, 400), (400, 1500))]
    geojson(tmp_path / "rail.geojson", *((half, {"railway": "rail"}) for half in halves))
    geojson(
        tmp_path / "town.geojson",
        (shapely.Point(north_of_origin(50)), {"People": 4}),
        (shapely.Point(north_of_origin(60)), {"People": 90, "amenity": "school"}),
    )
    accident = {"name": "Blast", "event": BLAST["event"], "frequency_per_km": "1e-6 /yr"}
    more = {
        "site": {"origin": ORIGIN, "boundary": {"file": "fence.geojson"}},
        "routes": [{"file": "rail.geojson", "name": "Line", "type": "rail", "accidents": [accident]}],
        "population": [{"name": "Town", "file": "town.geojson"}],
    }
    jsonschema.validate(site(**more), json_schema())
    result = isorisk.run(study := build(tmp_path, **more))
    assert [(route.name, round(route.length)) for route in result.routes] == [("Line", 1500)]
    assert [(group.use, group.total) for group in study.people] == [("residential", 4), ("vulnerable", 90)]
    assert study.to_dict()["routes"][0]["file"] == "rail.geojson"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lat,lon,people\n18.25,49.8,5", "swapped"),
        ("lat,lon,people\n40.4,-3.7,5", "km from the site"),
        ("x,y,people\n733000,5520000,5", "crs"),
    ],
)
def test_misplaced_people_are_refused(tmp_path, text, words):
    (tmp_path / "p.csv").write_text(text)
    with pytest.raises(isorisk.InputError, match=words):
        build(tmp_path, population=[{"name": "Town", "file": "p.csv"}])


def test_people_far_away_get_a_warning():
    assert warned(run(site(population=[{"name": "Town", "at": [80_000, 0], "people": 5}])), "over 30 km")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[1]",
        '{"features": [{"geometry": {"type": "Polygon"}}]}',
        "[" * 100_000,
        '{"type": "Point", "coordinates": [NaN, 1]}',
    ],
    ids=range(5),
)
def test_broken_geojson(tmp_path, text):
    (tmp_path / "b.geojson").write_text(text)
    with pytest.raises(isorisk.InputError):
        build(tmp_path, receptors=[{"file": "b.geojson"}])


ROWS = [
    ["Name", "Type", "Substance", "x", "y", "Inventory (t)", "Pressure (barg)", "Bore [mm]", "Length (m)", "Isolation"],
    ["Zásobník č. 1", "pressure vessel", "propane", 10.5, -20, 12.5, 8.5, "", "", ""],
    ["Potrubí", "Pipe", "propane", 30, 0, "", "", 50, 22.5, "remote"],
]
WRITTEN = [
    {
        "name": "Zásobník č. 1",
        "type": "pressure_vessel",
        "at": [10.5, -20],
        "inventory": "12.5 t",
        "pressure": "8.5 barg",
    },
    {
        "name": "Potrubí",
        "type": "pipe",
        "at": [30, 0],
        "bore": "50 mm",
        "length": "22.5 m",
        "isolation": {"type": "remote"},
    },
]


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16", "xlsx"])
def test_a_table_as_people_save_it_equals_the_written_list(tmp_path, encoding):
    rows = [["Seznam zařízení, příloha č. 2"], [], *ROWS[:2], [""] * 10, ROWS[2]]
    if encoding == "xlsx":
        with xlsxwriter.Workbook(tmp_path / "list") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    else:
        lines = (
            ";".join(str(cell).replace(".", ",") if isinstance(cell, float) else str(cell) for cell in row)
            for row in rows
        )
        (tmp_path / "list").write_bytes("\r\n".join(lines).encode(encoding))
    expected = build(tmp_path, equipment=[item | {"substance": "propane"} for item in WRITTEN])
    assert build(tmp_path, equipment=[{"file": "list"}]).spec.equipment == expected.spec.equipment


def test_scenarios_from_a_table_with_keys_in_common(tmp_path):
    (tmp_path / "s.csv").write_text(
        "name,frequency (/yr),hole (mm),event,mass (kg)\nLeak,1e-5,10,,\nBall,2e-6,,fireball,900\n"
    )
    leak, ball = build(tmp_path, scenarios=[{"file": "s.csv", "substance": "propane"}]).spec.scenarios
    assert (leak.frequency, leak.release.hole, ball.event.mass, ball.substance) == (1e-5, 0.01, 900, "propane")


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("name;hole (mm)\nA;1,234\n", 2, "1,234"),
        ("name,hole (mm)\nA,5\n\nB,-5\n", 4, "negative"),
        ("name,hole\nA,5\n", 2, "no unit"),
        ("name,hole (mm),pressure (bar)\nA,5,9\n", 2, "gauge"),
        ("name,hole (mm),inventry (t)\nA,5,9\n", 1, "inventory"),
        ("name,hole (mm)\nA,5\nA,6\n", 3, "twice"),
    ],
)
def test_a_bad_row_is_located_in_its_table(tmp_path, text, line, words):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(isorisk.InputError, match=words) as caught:
        build(tmp_path, scenarios=[BLAST, {"file": "s.csv", "substance": "propane", "frequency": "1e-5 /yr"}])
    assert [(problem.file[-5:], problem.line) for problem in caught.value.problems] == [("s.csv", line)]


@pytest.mark.parametrize(
    ("heading", "cell", "words"), [("presence (%)", 0.22, "shares already"), ("occupancy", "#DIV/0!", "DIV")]
)
def test_a_workbooks_percentages_and_errors_are_not_misread(tmp_path, heading, cell, words):
    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["name", "x", "y", heading, "people"])
        sheet.write_row(1, 0, ["Hut", 5, 5, cell, 3])
        if isinstance(cell, str):
            sheet.write_formula(1, 3, "=1/0", None, cell)
    with pytest.raises(isorisk.InputError, match=words):
        build(tmp_path, buildings=[{"file": "b.xlsx"}])


def test_each_part_of_a_shape_gets_people_by_its_area(tmp_path):
    parts = [shapely.Point(north_of_origin(metres)).buffer(size) for metres, size in ((20, 3e-5), (900, 6e-5))]
    geojson(tmp_path / "p.geojson", (shapely.MultiPolygon(parts), {"people": 100}))
    (group,) = build(tmp_path, population=[{"name": "Two", "file": "p.geojson"}]).people
    assert group.counts[group.points[:, 1] < 100].sum() == pytest.approx(20, rel=1e-3)


def test_degrees_written_as_metres_get_a_warning():
    assert warned(run(site(receptors=[{"name": "Here", "at": [18.26, 49.81]}])), "look like longitude")


def test_the_plan_lies_under_the_map(tmp_path):
    Image.new("RGB", (40, 20), "green").save(tmp_path / "plan.png")
    plan = {"file": "plan.png", "corner": [-100, 50], "width": "200 m"}
    isorisk.write_results(isorisk.run(build(tmp_path, site={"plan": plan})), tmp_path)
    assert 'width="200.0" height="100.0"' in (tmp_path / "report.html").read_text(encoding="utf-8")
    (tmp_path / "plan.png").write_text("no picture")
    with pytest.raises(isorisk.InputError, match="PNG or JPEG"):
        build(tmp_path, site={"plan": plan})


def test_the_town_example_is_sound():
    study = isorisk.load_study(EXAMPLES / "town" / "study.yaml")
    jsonschema.validate(study.to_dict(), json_schema())
    assert len(study.spec.equipment) == 4
