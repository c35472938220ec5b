"""Every file that a run writes."""

import json

from isorisk.report.charts import fn_plot, profile_plot, rose_plot
from isorisk.report.csv_tables import csv_names, csv_tables
from isorisk.report.decision_plots import comparison_plot, loss_plot, uncertainty_plot
from isorisk.report.gis_files import gis_file_names, gis_files
from isorisk.report.live_map import live_map
from isorisk.report.page import render
from isorisk.report.site_map import site_map
from isorisk.report.tree_bundle import tree_drawings
from isorisk.report.word import word_report
from isorisk.report.workbook import workbook
from isorisk.risk.comparison import Comparison
from isorisk.risk.result import Result
from isorisk.study import Study


def file_names(study: Study) -> list[str]:
    return ["report.html", "report.docx", "results.json", "results.xlsx", *gis_file_names(study), *csv_names(study)]


def result_files(result: Result) -> dict[str, bytes]:
    drawn_map, fn = site_map(result), fn_plot(result)
    page = render(
        "report.html",
        result=result,
        study=result.study,
        ranked=sorted(result.scenarios, key=lambda s: (-s.pll, -s.frequency * s.effect_distance**2)),
        live=live_map(result),
        figures={
            "map": drawn_map.svg,
            "fn": fn and fn.svg,
            "profile": profile_plot(result),
            "trees": tree_drawings(result.trees) if result.trees else [],
            "loss": loss_plot(result),
            "uncertainty": uncertainty_plot(result),
            "comparison": comparison_plot(result, result.measures),
            "rose": rose_plot(result.study.weather),
        },
    )
    return {
        "report.html": page,
        "report.docx": word_report(result, drawn_map, fn),
        "results.json": json.dumps(result.to_dict(), allow_nan=False).encode(),
        "results.xlsx": workbook(result),
        **gis_files(result),
        **csv_tables(result),
    }


def comparison_files(found: list[Comparison]) -> dict[str, bytes]:
    before = found[0].before
    return {
        "comparison.html": render("comparison.html", result=before, all=found, plot=comparison_plot(before, found)),
        "comparison.json": json.dumps({"comparisons": [each.to_dict() for each in found]}, allow_nan=False).encode(),
    }
