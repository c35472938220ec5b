"""The public Python API. `isorisk/__init__.py` exports it, and docs/api.md describes it."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from isorisk.effects.result import Effects
from isorisk.effects.zones import effects_of
from isorisk.errors import Problems
from isorisk.files import OutputFolder
from isorisk.outcomes.expansion import Progress, check_scenarios
from isorisk.outcomes.scenarios import require_frequencies, require_scenarios
from isorisk.risk.assessment import assess
from isorisk.risk.indices import Indices, checked_pairs, indices_of
from isorisk.risk.method import no_progress
from isorisk.risk.result import Result
from isorisk.study import Study
from isorisk.study.reader import read_study_data, read_study_file

StrPath = str | os.PathLike[str]


def load_study(path: StrPath) -> Study:
    """Read and check a study file. Raises `InputError` with every problem found."""
    problems = Problems()
    return _checked(read_study_file(Path(path), problems), problems)


def build_study(data: Mapping[str, Any], *, folder: StrPath = ".") -> Study:
    """Check a study given as a dictionary with the keys of a study file. It names files relative to `folder`."""
    problems = Problems()
    return _checked(read_study_data(data, Path(folder), problems), problems)


def _checked(study: Study, problems: Problems) -> Study:
    with problems.gathering():
        check_scenarios(study)
    if any(scenario.frequency is not None for scenario in study.scenarios.values()):
        with problems.gathering():  # with none at all, the study is one of effects
            require_frequencies(study)
    problems.raise_if_any()
    if not study.spec.given("trees"):
        require_scenarios(study)
    return study


def run(study: Study | StrPath, *, progress: Progress | None = None) -> Result:
    """Assess a study, or a study file. `progress(stage, done, total)` is called as the work goes on."""
    return assess(study if isinstance(study, Study) else load_study(study), progress or no_progress)


def compute_effects(
    study: Study | StrPath,
    *,
    scenario: str | None = None,
    wind_from_deg: float = 270.0,
    progress: Progress | None = None,
) -> Effects:
    """Distances and zones of every scenario, or of the named one. No frequencies or people are needed."""
    loaded = study if isinstance(study, Study) else load_study(study)
    return effects_of(loaded, scenario, wind_from_deg, progress or no_progress)


def write_results(result: Result | Effects, folder: StrPath) -> list[Path]:
    """Write the report, tables and shapes, replacing earlier results there but never any other file."""
    from isorisk.report.bundle import result_files
    from isorisk.report.effects_bundle import effects_files

    if isinstance(result, Effects):
        return OutputFolder(Path(folder), "effects").write(effects_files(result))
    return OutputFolder(Path(folder)).write(result_files(result))


def risk_indices(
    pairs: Iterable[tuple[float, float]],
    *,
    people_total: float | None = None,
    people_exposed: float | None = None,
) -> Indices:
    """The indices of your own (frequency per year, deaths) pairs.

    >>> round(risk_indices([(1e-4, 10), (1e-5, 100)]).pll, 6)
    0.002
    """
    checked = checked_pairs(pairs, people_total, people_exposed)
    return indices_of(checked, checked.moment(1), people_total, people_exposed, None)
