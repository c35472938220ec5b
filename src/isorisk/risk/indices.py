"""Single figures that sum up a risk, from any f-N pairs."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from isorisk.errors import InputError, Problem, Problems
from isorisk.numerals import plain
from isorisk.risk.fn import Pairs
from isorisk.tables import Column, Table, read_table
from isorisk.units.quantities import FREQUENCY, MASS, NUMBER

HOURS_PER_YEAR = 8760

_COLUMNS = (
    Column("frequency", FREQUENCY, ("f",), unit="/yr", least=0, most=1e4),
    Column("deaths", NUMBER, ("n", "fatalities"), least=0, most=1e10),
    Column("mass", MASS, required=False, least=0),
    Column("name", aliases=("scenario", "outcome", "case"), required=False),
)


@dataclass(frozen=True)
class Indices:
    """A figure that cannot be formed, such as an average over nobody, is None."""

    pll: float  # Σ f N, deaths per year
    social_cost_okrent: float  # Σ f N^1.2
    social_cost_dutch: float  # Σ f N²
    people_total: float | None
    people_exposed: float | None
    average_individual_risk_total: float | None
    average_individual_risk_exposed: float | None
    far: float | None  # deaths per 1e8 hours of exposure
    mortality_index: float | None  # deaths per tonne released
    max_individual_risk: float | None = None
    max_individual_risk_at: tuple[float, float] | None = None
    individual_hazard_index: float | None = None


def per_1e8_hours(risk: float, hours: float = HOURS_PER_YEAR) -> float:
    return risk * 1e8 / hours


def indices_of(
    pairs: Pairs, pll: float, total: float | None, exposed: float | None, released_per_year: float | None
) -> Indices:
    return Indices(
        pll=pll,
        social_cost_okrent=pairs.moment(1.2),
        social_cost_dutch=pairs.moment(2),
        people_total=total,
        people_exposed=exposed,
        average_individual_risk_total=pll / total if total else None,
        average_individual_risk_exposed=pll / exposed if exposed else None,
        far=per_1e8_hours(pll / exposed) if exposed else None,
        mortality_index=pll / (released_per_year / 1000) if released_per_year else None,
    )


def checked_pairs(pairs: Iterable[tuple[float, float]], total: float | None, exposed: float | None) -> Pairs:
    try:
        values = np.array(list(pairs), dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape[1:] != (2,) or not np.all((values >= 0) & (values <= 1e10)):
        raise InputError(Problem("each pair must be two finite numbers, not negative.", "Give (frequency, deaths)."))
    checked, problems = Pairs(values[:, 0], values[:, 1]), Problems()
    for name, count in (("the whole population", total), ("the people exposed", exposed)):
        if count is not None and not max(checked.max_deaths, 1e-9) <= count < math.inf:
            cause = f"{name} cannot number {count:g} where up to {plain(checked.max_deaths)} die."
            problems.append(Problem(cause, "Give at least as many people as deaths."))
    if total and exposed and exposed > total:
        problems.append(Problem("more people are exposed than there are in all.", "Check the two counts."))
    problems.raise_if_any()
    return checked


def read_pairs(path: Path, sheet: str | None, decimal: str | None) -> Table:
    table = read_table(path, _COLUMNS, sheet=sheet, decimal=decimal)
    by_deaths = table.numbers["frequency"][np.argsort(table.numbers["deaths"])]
    if re.match(r"F\b", table.headings["frequency"]) and len(by_deaths) > 1 and np.all(np.diff(by_deaths) < 0):
        table.warnings.append(
            "This looks like an F-N curve. Each row is read as one outcome's own frequency, not as N or more."
        )
    return table
