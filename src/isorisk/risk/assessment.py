"""The whole assessment: from a study to its result."""

import math
from dataclasses import replace

import numpy as np
import shapely

from isorisk._version import __version__
from isorisk.errors import InputError, Problem
from isorisk.frequency.trees.analysis import Wanted
from isorisk.outcomes.expansion import Expansion, Progress, expand
from isorisk.outcomes.frequencies import analyse_trees
from isorisk.outcomes.scenarios import require_frequencies, require_scenarios
from isorisk.provenance import Ledger
from isorisk.risk import breakdown, places
from isorisk.risk.causes import Causes
from isorisk.risk.comparison import compared
from isorisk.risk.contours import trace_contours
from isorisk.risk.criteria import Limits, individual_verdicts, societal_verdict
from isorisk.risk.explanation import Chain, Explanation, chain_of, ranked, risk_by_outcome
from isorisk.risk.indices import indices_of
from isorisk.risk.losses.accounting import Accounts
from isorisk.risk.method import Method, MethodFor
from isorisk.risk.method_choice import method_for
from isorisk.risk.periods import Year
from isorisk.risk.polar import Position
from isorisk.risk.result import RESULT_FORMAT, Contour, ProfileResult, Result, RiskGrid, Societal
from isorisk.risk.uncertainty.sampling import sample
from isorisk.risk.zones import emergency_zones, land_use_zones
from isorisk.shapes import grid_points
from isorisk.study import Study
from isorisk.study.schema.scenarios import TreeFrequency
from isorisk.study.variants import with_measure


def _expanded(study: Study, progress: Progress) -> tuple[Expansion, MethodFor, Ledger]:
    require_scenarios(study)
    require_frequencies(study)
    (ledger := Ledger()).merge(study.ledger)
    expansion = expand(study, ledger, progress)
    return expansion, method_for(study, expansion, ledger), ledger


def explain(study: Study, at: Position | None, rank: int, progress: Progress) -> Explanation:
    expansion, engine, ledger = _expanded(study, progress)
    if at:
        values = risk_by_outcome(expansion.outcomes, at, engine)
    else:
        deaths = Year(expansion.outcomes, lambda some: engine(some, len(expansion.scenarios))).deaths(
            study.people, progress
        )
        values = [
            outcome.frequency * float(mean) for outcome, mean in zip(expansion.outcomes, deaths.mean, strict=True)
        ]
    contributions, order = ranked(expansion, values, at is None)
    if not 1 <= rank <= max(len(order), 1):
        raise InputError(Problem(f"there is no contribution of rank {rank}.", f"There are {len(order)}."))
    if study.spec.risk.method == "simplified":
        ledger.warn("The simplified method takes the chance of death as 1 inside the LC50 zone, and 0 outside it.")
    chain = chain_of(expansion.outcomes[order[rank - 1]], expansion, at, values[order[rank - 1]]) if order else None
    total = math.fsum(values)
    return Explanation(at, total if at else None, None if at else total, contributions, chain, ledger.warnings)


def _leading_chain(expansion: Expansion, method: Method, engine: MethodFor, at: Position | None) -> Chain | None:
    """Of the main scenario at a place."""
    if not at:
        return None
    main = np.argmax(method.contributions(np.array([at]))[:, 0])
    values = risk_by_outcome(own := [outcome for outcome in expansion.outcomes if outcome.scenario == main], at, engine)
    return chain_of(own[int(np.argmax(values))], expansion, at, max(values)) if any(values) else None


def assess(study: Study, progress: Progress, samples: int = 0, seed: int = 0) -> Result:
    expansion, engine, ledger = _expanded(study, progress)
    limits = Limits.of(study.spec.criteria, ledger)
    lowest = min([*study.spec.risk.contours, *(limit.intolerable for limit in limits.of_land)])
    year = Year(expansion.outcomes, lambda some: engine(some, len(expansion.scenarios)))
    method = year.method
    spots = list(dict.fromkeys(scenario.spec.at for scenario in expansion.scenarios if not scenario.route))
    sources = [*map(shapely.Point, spots), *{outcome.route: None for outcome in expansion.outcomes if outcome.route}]

    x, y = places.grid_axes(study, expansion.outcomes, lowest, ledger)
    lines = places.profile_lines(study, expansion.outcomes, x, y, ledger)
    occupied, people, owners = places.occupied_places(study.people, sources)
    wanted = [
        grid_points(x, y),
        places.beyond_grid(expansion.outcomes, x, y),
        occupied,
        places.along_boundary(study),
        *(line.points for line in lines),
    ]
    risk = method.individual_risk(points := np.concatenate(wanted), progress, causes := Causes(len(y), len(x)))
    on_grid, outside, on_people, on_fence, *on_lines = np.split(risk, np.cumsum([len(part) for part in wanted[:-1]]))
    grid = RiskGrid(x, y, on_grid.reshape(len(y), len(x)))

    def traced(levels: list[float]) -> list[Contour]:
        return trace_contours(grid, levels, sources, outside.max(initial=0.0), ledger) if levels else []

    contours, off_site = traced(study.spec.risk.contours), None
    if fence := study.spec.site.boundary:
        off_site = float(risk[~shapely.contains_xy(shapely.Polygon(fence), points)].max(initial=on_fence.max()))
    zones = land_use_zones(limits, traced([limit.intolerable for limit in limits.of_land]))
    if study.spec.given("emergency_zones"):
        planning = study.spec.emergency_zones
        planning.record_defaults(ledger, "emergency_zones", "least_frequency", "heat_flux", "overpressure")
        ledger.cite("Default edges of the injury zone", "injury-levels")
        zones += emergency_zones(expansion.outcomes, planning.least_frequency)

    deaths = year.deaths(study.people, progress)
    outcomes = breakdown.by_outcome(expansion, deaths)
    receptors = breakdown.by_receptor(study.spec.receptors, expansion, method, progress)
    judged = breakdown.by_place(study, owners, on_people, receptors)
    public = [group for group in study.people if group.role == "public"]
    has_workers = len(public) < len(study.people)
    public_deaths = year.deaths(public, progress) if has_workers else deaths
    public_risk = breakdown.societal(expansion, public_deaths)
    by_itself = bool(limits.societal and limits.societal[0].per_scenario)
    public_endings = breakdown.over_all_weather(breakdown.by_outcome(expansion, public_deaths)) if by_itself else []
    verdicts = individual_verdicts(limits, judged, off_site)
    verdicts += societal_verdict(limits, public_risk if public else None, public_endings)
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
    losses = (
        Accounts(study, ledger).result(expansion, pll, sources, (occupied, people), progress)
        if study.spec.losses
        else None
    )
    named = max(receptors, key=lambda receptor: receptor.individual_risk, default=None)
    result = Result(
        losses=losses,
        chain=_leading_chain(expansion, method, engine, named.at if named else indices.max_individual_risk_at),
        format=RESULT_FORMAT,
        isorisk_version=__version__,
        title=study.title,
        method=study.spec.risk.method,
        inputs=list(study.files),
        societal=Societal(pll, deaths.pairs.max_deaths, deaths.pairs.curve()),
        indices=indices,
        scenarios=scenarios,
        public=public_risk if has_workers else None,
        verdicts=verdicts,
        fn_limit=limits.societal[0] if limits.societal else None,
        zones=zones,
        places=judged,
        routes=breakdown.by_route(expansion, deaths),
        establishments=breakdown.by_establishment(study, expansion, scenarios),
        domino=sorted(expansion.links, key=lambda link: -link.frequency),
        causes=causes,
        point_sources=spots,
        receptors=receptors,
        buildings=breakdown.by_building(study.people, expansion, year, progress),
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
        substances=list({repr(row): row for each in expansion.substances for row in each.values_used()}.values()),
        warnings=ledger.warnings,
        defaults=ledger.defaults,
        sources=ledger.sources,
        grid=grid,
        study=study,
    )
    uncertainty = sample(result, expansion, year, sources, samples, seed, ledger, progress) if samples else None
    if study.spec.measures:
        study.spec.appraisal.record_defaults(ledger, "appraisal", "disproportion_factor", "discount_rate", "lifetime")
    measures = [
        compared(
            result,
            assess(with_measure(study, index), progress),
            each.name,
            each.cost,
            each.yearly_cost,
            study.spec.appraisal,
        )
        for index, each in enumerate(study.spec.measures)
    ]
    return replace(
        result, uncertainty=uncertainty, measures=measures, warnings=ledger.warnings, defaults=ledger.defaults
    )
