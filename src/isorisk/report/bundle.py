"""Every file that a run writes."""

import json

from isorisk.records import plain_data
from isorisk.report import csv_tables
from isorisk.report.charts import fn_plot, profile_plot, rose_plot
from isorisk.report.geojson import feature_collection
from isorisk.report.page import render
from isorisk.report.site_map import site_map
from isorisk.report.tree_bundle import tree_drawings
from isorisk.risk.result import Result
from isorisk.study import Study


def file_names(study: Study) -> list[str]:
    return ["report.html", "results.json", "contours.geojson", *csv_tables.table_names(study)]


def result_files(result: Result) -> dict[str, bytes]:
    contours = [(contour.shape, plain_data(contour)) for contour in reversed(result.contours)]
    return {
        "report.html": _report(result),
        "results.json": json.dumps(result.to_dict(), allow_nan=False).encode(),
        "contours.geojson": feature_collection(contours, result.study.spec.site.origin),
        **csv_tables.csv_tables(result),
    }


def _report(result: Result) -> bytes:
    return render(
        "report.html",
        result=result,
        study=result.study,
        ranked=sorted(result.scenarios, key=lambda s: (-s.pll, -s.frequency * s.effect_distance**2)),
        figures={
            "map": site_map(result),
            "fn": fn_plot(result),
            "profile": profile_plot(result),
            "trees": tree_drawings(result.trees) if result.trees else [],
            "rose": rose_plot(result.study.weather),
        },
    )
