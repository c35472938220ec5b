"""The engine's worst errors against direct summation on random sites: engine_accuracy.py [SITES]"""

import sys
from pathlib import Path

import numpy as np

import isorisk

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import oracle


def risk_error(found, expected):
    """Relative, but measured against no less than 5e-8 per year, of which 2 % is 1e-9."""
    return np.max(np.abs(found - expected) / np.maximum(expected, 5e-8))


def errors(seed):
    study = oracle.random_site(seed, points=[1, 30, 300][seed % 3])
    result = isorisk.run(isorisk.build_study(study))
    at_receptors = oracle.individual_risk(study, [receptor["at"] for receptor in study["receptors"]], 57600)
    i, j = np.random.default_rng(seed).normal(50, 15, (2, 300)).astype(int).clip(0, 100)
    on_grid = oracle.individual_risk(study, np.column_stack([result.grid.x[i], result.grid.y[j]]))
    people = [[group[key] for group in study["population"]] for key in ("at", "people", "indoors")]
    frequency, deaths = oracle.societal_pairs(study, *people, 28800 if seed % 3 == 2 else 115200)
    largest = deaths[frequency > 0].max()
    levels = np.geomspace(min(0.5, largest / 10), 0.95 * largest, 25) * 1.0003
    return (
        risk_error(np.array([receptor.individual_risk for receptor in result.receptors]), at_receptors),
        risk_error(result.grid.individual_risk[j, i], on_grid),
        abs(result.societal.pll / (frequency @ deaths) - 1),
        max(abs(oracle.read_curve(result.societal.fn, n) / frequency[deaths >= n].sum() - 1) for n in levels),
    )


if __name__ == "__main__":
    worst = np.max([errors(seed) for seed in range(int(sys.argv[1]) if sys.argv[1:] else 30)], axis=0)
    allowed = {"IR at receptors": "2 % or 1e-9", "IR on the grid": "2 % or 1e-9", "PLL": "2 %", "F-N curve": "5 %"}
    for (name, limit), error in zip(allowed.items(), worst, strict=True):
        print(f"| {name} | {limit} | {100 * error:.2f} % |")
