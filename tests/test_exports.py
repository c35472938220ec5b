"""The map in a browser, and users' names in every output."""

import json
import re
import shutil
import zipfile
from xml.etree import ElementTree

import docx
import pytest
from helpers import D5, risks, run
from playwright.sync_api import sync_playwright
from python_calamine import CalamineWorkbook

import isorisk

NAMES = ["</script><script>document.title='ran'</script>", "=1+1"]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    toxic = {"substance": "chlorine", "release": {"type": "continuous", "rate": "3 kg/s"}, "frequency": "1e-4 /yr"}
    blast = {"event": {"type": "explosive", "mass": "5 t"}}
    route = {"name": NAMES[1], "type": "road", "path": [[-300, -200], [0, -200]]}
    result = run(
        {
            "title": NAMES[0],
            "site": {"origin": {"lat": 50, "lon": 15}},
            "weather": D5 | {"wind_rose": [0.1, 0.1, 0.6, 0.2]},
            "scenarios": [
                toxic | {"name": NAMES[0]},
                blast | {"name": NAMES[1], "frequency": "1e-6 /yr", "at": [90, 90]},
            ],
            "routes": [route | {"accidents": [blast | {"name": NAMES[0], "frequency_per_km": "1e-6 /yr"}]}],
            "buildings": [{"name": name, "at": [50, 50], "people": 3} for name in NAMES],
            "receptors": [{"name": NAMES[0], "at": [30, 80]}],
            "criteria": {"set": "flanders"},
        }
    )
    isorisk.write_results(result, folder := tmp_path_factory.mktemp("out"))
    return result, folder


def test_names_stay_text_in_the_workbook(written):
    book = written[1] / "results.xlsx"
    assert [row[0] for row in CalamineWorkbook.from_path(book).get_sheet_by_name("scenarios").to_python()[1:3]] == NAMES
    with zipfile.ZipFile(book) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_names_stay_text_in_word_kml_geojson_and_csv(written):
    folder = written[1]
    document = docx.Document(folder / "report.docx")
    assert set(NAMES) <= {cell.text for table in document.tables for row in table.rows for cell in row.cells}
    assert len(document.inline_shapes) == 2
    assert set(NAMES) <= set(ElementTree.parse(folder / "site.kml").getroot().itertext())
    assert set(NAMES) <= {
        each["properties"]["name"] for each in json.loads((folder / "site.geojson").read_bytes())["features"]
    }
    for path in folder.glob("*.csv"):
        assert not re.search(r'(?m)(^|,)"?=', path.read_text(encoding="utf-8-sig"))


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_click_on_the_map_gives_the_risk_and_its_causes(written):
    result, folder = written
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        trouble = []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url))
        page.goto((folder / "report.html").as_uri())
        page.locator("#map").scroll_into_view_if_needed()

        def on_screen():
            return page.evaluate(
                "() => { const p = new DOMPoint(30, -80).matrixTransform(map.getScreenCTM()); return [p.x, p.y] }"
            )

        start = on_screen()
        page.mouse.move(*start)
        page.mouse.wheel(0, -100)
        page.click("#map-in")
        page.mouse.move(*(before := on_screen()))
        page.mouse.down()
        page.mouse.move(before[0] - 40, before[1] + 30)
        page.mouse.up()
        assert before != start and on_screen() == pytest.approx([before[0] - 40, before[1] + 30], abs=1.5)

        page.mouse.click(*on_screen())
        risk, _, *causes = page.inner_text("#map-answer").splitlines()
        assert float(risk.split()[0]) == pytest.approx(risks(result)[0], rel=0.07)
        for cause, expected in zip(causes, result.receptors[0].contributions, strict=True):
            share, name = cause.split(" %: ")
            assert name == expected.scenario
            assert float(share) == pytest.approx(100 * expected.individual_risk / risks(result)[0], abs=3)

        assert (
            page.locator("#map-pin").evaluate("pin => getComputedStyle(pin).strokeLinecap") == "round"
        )  # or no dot shows
        page.get_by_label("Risk contours").uncheck()
        assert page.locator("#layer-risk").is_hidden() and page.locator("#layer-sources").is_visible()
        assert page.title() == NAMES[0] and not trouble
