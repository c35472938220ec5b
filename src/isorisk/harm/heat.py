"""What radiated heat does to people. A dose is t q^(4/3), with q in kW/m2 and t in seconds."""

import numpy as np

from isorisk.harm.probit import Probit
from isorisk.numerals import Array
from isorisk.provenance import data_rows

# Purple Book: at this flux clothes and buildings ignite. Below it, clothes leave 14 % of the deaths, and walls none.
FATAL_FLUX = 35e3
CLOTHED_SHARE = 0.14
SAFE_FLUX = 4e3
_REACTION_TIME, _ESCAPE_SPEED = 5.0, 5.0  # s, m/s

_ROWS = data_rows(__package__, "heat_probits.csv")


def log_dose(flux: Array, time: Array | float) -> Array:
    return np.log(time * (flux / 1000) ** (4 / 3) + 1e-30)


def escape_time(distance_to_safety: Array) -> Array:
    """Seconds to react and run to `SAFE_FLUX`. The starting flux is held throughout (Urbans et al.)."""
    return _REACTION_TIME + np.maximum(distance_to_safety, 0) / _ESCAPE_SPEED


def heat_probit(name: str) -> Probit:
    (row,) = (row for row in _ROWS if row["name"] == name)
    return Probit(float(row["a"]), float(row["b"]))


def harm_scores(dose: Array, death_probit: str) -> dict[str, Array]:
    """Pr − 5 of at least each harm, worst first, from ln(dose).

    The probits come from different studies and cross, so each is raised to that of any worse harm.
    """
    scores, worst = {}, np.full(np.shape(dose), -np.inf)
    for row in reversed(_ROWS):
        if row["harm"] != "death" or row["name"] == death_probit:
            worst = scores[row["harm"]] = np.maximum(worst, heat_probit(row["name"]).score(dose))
    return scores
