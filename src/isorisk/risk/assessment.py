"""The whole assessment: from a study to its result."""

import math
from dataclasses import replace

import numpy as np

from isorisk._version import __version__
from isorisk.errors import quoted
from isorisk.frequency.trees.analysis import Wanted
from isorisk.outcomes.expansion import Expansion, Progress, expand
from isorisk.outcomes.frequencies import analyse_trees
from isorisk.outcomes.scenarios import require_frequencies, require_scenarios
from isorisk.provenance import Ledger
from isorisk.risk import breakdown, places
from isorisk.risk.contours import trace_contours
from isorisk.risk.indices import indices_of
from isorisk.risk.method import Method
from isorisk.risk.probit_method import ProbitMethod
from isorisk.risk.result import RESULT_FORMAT, ProfileResult, Result, RiskGrid, Societal
from isorisk.risk.simplified_method import SimplifiedMethod
from isorisk.study import Study
from isorisk.study.schema.scenarios import TreeFrequency


def assess(study: Study, progress: Progress) -> Result:
    require_scenarios(study)
    require_frequencies(study)
    ledger = Ledger()
    ledger.merge(study.ledger)
    expansion = expand(study, ledger, progress)
    method = _method(study, expansion, ledger)
    sources = list(dict.fromkeys(scenario.spec.at for scenario in expansion.scenarios))

    x, y = places.grid_axes(study, expansion.outcomes, ledger)
    lines = places.profile_lines(study, expansion.outcomes, x, y, ledger)
    occupied, people = places.occupied_places(study.people, sources)
    wanted = [
        np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2),
        places.beyond_grid(expansion.outcomes, x, y),
        occupied,
        *(line.points for line in lines),
    ]
    risk = method.individual_risk(np.concatenate(wanted), progress)
    on_grid, outside, on_people, *on_lines = np.split(risk, np.cumsum([len(part) for part in wanted[:-1]]))
    grid = RiskGrid(x, y, on_grid.reshape(len(y), len(x)))
    contours = trace_contours(grid, study.spec.risk.contours, sources, outside.max(initial=0.0), ledger)

    deaths = method.deaths(study.people, progress)
    outcomes = breakdown.by_outcome(expansion, deaths)
    worst_place = occupied[np.argmax(on_people >= on_people.max() * (1 - 1e-9))] if len(occupied) else None
    at_worst_place = None if worst_place is None else method.contributions(worst_place[None])[:, 0]
    scenarios = breakdown.by_scenario(expansion, outcomes, at_worst_place)
    pll = math.fsum(scenario.pll for scenario in scenarios)
    indices = indices_of(
        deaths.pairs,
        pll,
        total=sum((group.total for group in study.people), 0.0),
        exposed=method.exposed(study.people, people, on_people),
        released_per_year=sum(scenario.frequency * scenario.released_mass for scenario in scenarios),
    )
    if worst_place is None or at_worst_place is None:
        ledger.warn("The study has no people, so societal risk is not assessed and its figures are zero.")
    else:
        indices = replace(
            indices,
            max_individual_risk=float(at_worst_place.sum()),
            max_individual_risk_at=(float(worst_place[0]), float(worst_place[1])),
            individual_hazard_index=max(scenario.individual_hazard_index or 0.0 for scenario in scenarios),
        )
        if pll == 0:
            ledger.warn("No accident reaches any of the people. Check that they are where you meant.")

    trees = None
    if any(isinstance(scenario.frequency, TreeFrequency) for scenario in study.scenarios.values()):
        trees = analyse_trees(study, Wanted(drawings=True), progress)
        for warning in trees.warnings:
            ledger.warn(warning)
    return Result(
        format=RESULT_FORMAT,
        isorisk_version=__version__,
        title=study.title,
        method=study.spec.risk.method,
        inputs=list(study.files),
        societal=Societal(pll, deaths.pairs.max_deaths, deaths.pairs.curve()),
        indices=indices,
        scenarios=scenarios,
        receptors=breakdown.by_receptor(study.spec.receptors, expansion, method, progress),
        buildings=breakdown.by_building(study.people, expansion, method, progress),
        contours=contours,
        profiles=[
            ProfileResult(
                line.name,
                line.start,
                round(math.degrees(line.bearing), 9),
                line.distances.tolist(),
                values.tolist(),
            )
            for line, values in zip(lines, on_lines, strict=True)
        ],
        basic_events=breakdown.by_basic_event(expansion, scenarios),
        trees=trees,
        outcomes=outcomes,
        endings=breakdown.over_all_weather(outcomes),
        substances=expansion.substances.values_used(),
        warnings=ledger.warnings,
        defaults=ledger.defaults,
        sources=ledger.sources,
        grid=grid,
        study=study,
    )


def _method(study: Study, expansion: Expansion, ledger: Ledger) -> Method:
    spec, settings = study.spec, study.spec.risk
    groups = [(key, group) for key in ("population", "buildings") for group in getattr(spec, key)]
    if not spec.given("format"):
        ledger.default("format", "1")
    settings.record_defaults(ledger, "risk", "method", "contours")
    for scenario in expansion.scenarios:
        scenario.spec.record_defaults(ledger, "scenario", "hazard_hours", subject=quoted(scenario.spec.name))
    ledger.cite("Risk measures", "ccps-case")
    if settings.method == "simplified":
        settings.record_defaults(ledger, "risk", "plume_angle")
        if study.people and any(1 < len(case.rose) < 0.999 * math.tau / settings.plume_angle for case in study.weather):
            ledger.warn(
                "The simplified method counts deaths only with the wind along the middle of each sector, so it "
                "misses people between those lines and overcounts those on them. Use the probit method to decide."
            )
        if any(outcome.elsewhere for outcome in expansion.outcomes):
            ledger.warn("The simplified method counts a flash fire and its blast in a congested area as two accidents.")
        for _, group in groups:
            if group.given("indoors") and group.indoors > 0:
                ledger.warn("The simplified method gives no credit for being indoors.", quoted(group.name))
        return SimplifiedMethod(expansion.outcomes, len(expansion.scenarios), settings.plume_angle)
    for key, group in groups:
        group.record_defaults(ledger, key, "indoors", subject=quoted(group.name))
    if any(group.indoors.any() for group in study.people):
        if not spec.models.air_changes and any(expansion.substances.probits.values()):
            spec.models.record_defaults(ledger, "models", "indoor_lethality")
        ledger.cite("Protection indoors, and the share of people there", "purple-book")
    return ProbitMethod(expansion.outcomes, len(expansion.scenarios), min(settings.contours))
