"""The tables of losses, measures, uncertainty and the worked chain, where a result has them."""

from collections.abc import Sequence
from dataclasses import astuple, fields
from typing import Any

from isorisk.report.result_tables import Rows, records
from isorisk.risk.comparison import Worth
from isorisk.risk.result import Result

_BAND = ("mean", "p5", "p50", "p95")


def _all_of(items: Sequence[Any]) -> Rows:
    return records(items, *(field.name for item in items[:1] for field in fields(item) if field.name != "shape"))


def decision_tables(result: Result) -> dict[str, Rows]:
    tables = {}
    if losses := result.losses:
        tables["losses"] = Rows(["category", f"per_year ({losses.currency})"], losses.per_year.items())
        tables["injuries"] = Rows(["injury", "people_per_year"], losses.injured_per_year.items())
        tables["loss_curve"] = Rows([f"loss_or_more ({losses.currency})", "frequency"], losses.exceedance)
        tables |= {
            f"loss_{name}": _all_of(own) for name in ("outcomes", "assets", "zones") if (own := getattr(losses, name))
        }
    if result.measures:
        tables["measures"] = Rows(
            ["name", "pll_before", "pll_after", *(field.name for field in fields(Worth))],
            (
                (m.name, m.pll.before, m.pll.after, *(astuple(m.worth) if m.worth else [None] * len(fields(Worth))))
                for m in result.measures
            ),
        )
        changes = (
            (m.name, c.words, c.before, c.after) for m in result.measures for c in (*filter(None, [m.loss]), *m.changes)
        )
        tables["measure_changes"] = Rows(["measure", "figure", "before", "after"], changes)
    if found := result.uncertainty:
        bands = [("PLL", found.pll), ("relative error of the PLL", found.convergence), *found.receptors.items()]
        tables["bands"] = Rows(["figure", *_BAND], ((name, *astuple(band)) for name, band in bands))
        tables["fn_bands"] = Rows(["deaths_or_more", *_BAND], ((deaths, *astuple(band)) for deaths, band in found.fn))
        lists: dict[str, Sequence[Any]] = {
            "contour_bands": found.contours,
            "criteria_chances": found.criteria,
            "influence": found.ranking,
        }
        tables |= {name: _all_of(own) for name, own in lists.items() if own}
    if result.chain:
        tables["working"] = records(result.chain.steps, "name", "value", "unit", "formula", "given", "source")
    return tables
