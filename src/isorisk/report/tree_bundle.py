"""The files that `tree` writes."""

import json

from isorisk.frequency.openpsa.writer import to_open_psa
from isorisk.frequency.trees.analysis import TreeAnalysis
from isorisk.frequency.trees.logic import Logic
from isorisk.frequency.trees.sheets import MOST_SHEETS, Sheet
from isorisk.report.page import render
from isorisk.report.tree_drawings import MOST_PATHS, event_tree_svg, fault_tree_svg


def _opened(sheet: Sheet) -> list[str]:
    return [sheet.name, *(name for part in sheet.below for name in _opened(part))] if sheet.below else []


def tree_drawings(analysis: TreeAnalysis) -> list[tuple[str, str]]:
    """The caption and the SVG of each."""
    drawings = []
    for tree in analysis.trees:
        sheet_of = {name: number for number, sheet in enumerate(tree.sheets, start=1) for name in _opened(sheet)}
        for number, sheet in enumerate(tree.sheets, start=1):
            caption = f"Fault tree: {tree.top}" + (
                f", sheet {number}. A triangle gives the sheet that continues it" * (len(tree.sheets) > 1)
            )
            ending = f"; only the first {MOST_SHEETS} sheets are drawn." if number == MOST_SHEETS else "."
            drawings.append((caption + ending, fault_tree_svg(sheet, analysis.solver, tree.values, sheet_of)))
    for drawn in analysis.event_trees:
        if len(drawn.path_values) <= MOST_PATHS:
            drawings.append(
                (f"Event tree: {drawn.tree.name}. Each answer's chance is for its own path.", event_tree_svg(drawn))
            )
    return drawings


def tree_files(analysis: TreeAnalysis, logic: Logic) -> dict[str, bytes]:
    drawings = tree_drawings(analysis)
    return {
        "trees.html": render("trees.html", result=analysis, drawings=drawings),
        "trees.json": json.dumps(analysis.to_dict(), allow_nan=False).encode(),
        "trees.xml": to_open_psa(logic),
        **{f"tree-{number}.svg": svg.encode() for number, (_, svg) in enumerate(drawings, start=1)},
    }
