"""Two results side by side, and whether the change is worth its cost."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from isorisk.errors import InputError, Problem
from isorisk.numerals import plain
from isorisk.records import NOT_IN_JSON, plain_data
from isorisk.study.schema.decisions import Appraisal
from isorisk.study.variants import differences
from isorisk.units.quantities import YEAR

if TYPE_CHECKING:
    from isorisk.risk.result import Result

_WORDS = {
    "frequency": "Frequency of {}, per year",
    "area": "Area above {}, m2",
    "max_distance": "Reach of {}, m",
    "individual_risk": "Risk at {}, per year",
    "pll": "PLL of {}",
    "loss": "Expected loss, {} per year",
}
_F_N_POINTS = (1, 10, 100, 1000)


@dataclass(frozen=True)
class Change:
    measure: str
    name: str
    before: float
    after: float
    change: float

    @property
    def words(self) -> str:
        return _WORDS[self.measure].format(self.name)

    @property
    def is_notable(self) -> bool:
        return abs(self.change) > 0.005 * self.before


@dataclass(frozen=True)
class Worth:
    """Present values, over the measure's lifetime."""

    currency: str | None
    lifetime_years: float
    discount_rate: float
    disproportion_factor: float
    cost: float
    other_savings: float  # losses averted, besides those to people
    harm_averted: float | None  # to people, in money
    deaths_averted: float  # not discounted
    cost_per_death_averted: float | None
    verdict: str


@dataclass(frozen=True)
class Comparison:
    name: str
    inputs: list[dict[str, str | None]]
    pll: Change
    loss: Change | None
    changes: list[Change]
    verdicts: list[dict[str, str]]
    worth: Worth | None
    warnings: list[str]
    before: "Result" = field(repr=False, metadata=NOT_IN_JSON)
    after: "Result" = field(repr=False, metadata=NOT_IN_JSON)

    def to_dict(self) -> dict[str, Any]:
        return plain_data(self)


def _figures(result: "Result") -> dict[tuple[str, str], float]:
    figures = {
        ("frequency", f"{n} or more deaths"): next((f for deaths, f in result.societal.fn if deaths >= n), 0.0)
        for n in _F_N_POINTS
    }
    for contour in result.contours:
        figures["area", f"{plain(contour.individual_risk)} per year"] = contour.area
        figures["max_distance", f"{plain(contour.individual_risk)} per year"] = contour.max_distance
    figures |= {("individual_risk", receptor.name): receptor.individual_risk for receptor in result.receptors}
    return figures | {("pll", scenario.name): scenario.pll for scenario in result.scenarios}


def compared(
    before: "Result", after: "Result", name: str, cost: float, yearly_cost: float, appraisal: Appraisal
) -> Comparison:
    def change(measure: str, name: str, old: float, new: float) -> Change:
        return Change(measure, name, old, new, new - old)

    old, new, loss, warnings = (
        _figures(before),
        _figures(after),
        None,
        [each for each in after.warnings if each not in before.warnings],
    )
    # A scenario that is gone has no risk, but a contour or a receptor that one study lacks is unknown.
    keys = [key for key in {**old, **new} if key[0] == "pll" or (key in old and key in new)]
    if before.losses and after.losses:
        if before.losses.currency != after.losses.currency:
            raise InputError(Problem("the two studies are in different currencies.", "Give both the same."))
        loss = change("loss", before.losses.currency, before.losses.per_year["total"], after.losses.per_year["total"])
        warnings += ["The two studies value a life differently."] * (
            before.losses.value_of_life != after.losses.value_of_life
        )
    warnings += ["A contour is cut off by its grid, so its change is not known."] * any(
        c.cut_off for r in (before, after) for c in r.contours
    )
    if (cost or yearly_cost) and not loss:
        warnings.append("A verdict on the cost needs losses, with a value_of_life.")
    if (cost or yearly_cost) and any(verdict.verdict == "intolerable" for verdict in before.verdicts):
        warnings.append("The present risk is intolerable, so it must be lowered whatever the cost.")
    if after.societal.pll > 1.01 * before.societal.pll:
        warnings.append("The change raises the loss of life.")
    judged = {(v.measure, v.subject): v.verdict for v in before.verdicts}
    inputs = differences(before.study.locator.data, after.study.locator.data)
    sums = {file.name: file.sha256 for file in before.inputs[1:]}
    inputs += [
        {"input": f.name, "before": sums[f.name][:12], "after": f.sha256[:12]}
        for f in after.inputs[1:]
        if sums.get(f.name, f.sha256) != f.sha256
    ]
    return Comparison(
        name,
        inputs,
        change("pll", "all", before.societal.pll, after.societal.pll),
        loss,
        [change(*key, old.get(key, 0.0), new.get(key, 0.0)) for key in keys if old.get(key) or new.get(key)],
        [
            {
                "measure": v.measure,
                "subject": v.subject,
                "before": judged.get((v.measure, v.subject), "not assessed"),
                "after": v.verdict,
            }
            for v in after.verdicts
        ],
        _worth(before, after, cost, yearly_cost, appraisal) if cost or yearly_cost else None,
        warnings,
        before,
        after,
    )


def _worth(before: "Result", after: "Result", cost: float, yearly_cost: float, appraisal: Appraisal) -> Worth:
    years, rate, factor = appraisal.lifetime / YEAR, appraisal.discount_rate, appraisal.disproportion_factor
    annuity = -math.expm1(-years * math.log1p(rate)) / rate if rate else years
    cost, deaths = cost + annuity * yearly_cost, years * (before.societal.pll - after.societal.pll)
    harm, savings, verdict = None, 0.0, "not assessed"
    if before.losses and after.losses and before.losses.value_of_life == after.losses.value_of_life:
        harm = annuity * (before.losses.to_people - after.losses.to_people)
        savings = annuity * (before.losses.per_year["total"] - after.losses.per_year["total"]) - harm
        verdict = "reasonably practicable" if cost - savings <= factor * harm else "grossly disproportionate"
        if harm <= 1e-9 * before.losses.to_people:
            verdict = "no safety benefit"
    currency = before.losses.currency if before.losses else None
    return Worth(
        currency, years, rate, factor, cost, savings, harm, deaths, cost / deaths if deaths > 0 else None, verdict
    )
