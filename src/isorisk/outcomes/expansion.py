"""Scenario × weather × ignition: every outcome of a study, with its frequency and footprint."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import shapely
from scipy.special import ndtri

from isorisk.outcomes import textbook
from isorisk.outcomes.branches import Branch
from isorisk.outcomes.domino.escalation import Cases, Dominoes, Link
from isorisk.outcomes.hazards.hazard import Hazard
from isorisk.outcomes.inventory import Substances
from isorisk.outcomes.model import Outcome
from isorisk.outcomes.scenarios import PreparedScenario, prepare_scenarios, warn_of_idle_settings
from isorisk.provenance import Ledger
from isorisk.study import Study
from isorisk.study.schema.judgement import EmergencyZones
from isorisk.study.schema.study_file import StudyFile
from isorisk.study.study import Member

Progress = Callable[[str, int, int], None]  # stage, steps done, steps in all


@dataclass(frozen=True)
class Expansion:
    substances: list[Substances]  # of each establishment
    scenarios: list[PreparedScenario] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)


def check_scenarios(study: Study) -> None:
    """Raise what `expand` would raise, without the cost of the footprints."""
    for each in (study, *(member.study for member in study.members)):
        prepare_scenarios(each, Substances(each.spec, Ledger()), Ledger())


def expand(study: Study, ledger: Ledger, progress: Progress) -> Expansion:
    expansion = _expand_site(study, study.spec, ledger, progress)
    for member in study.members:
        (own := Ledger()).merge(member.study.ledger)
        _join(expansion, _expand_site(member.study, study.spec, own, progress), member)
        ledger.merge(own)
    return expansion


def _expand_site(study: Study, wanted: StudyFile, ledger: Ledger, progress: Progress) -> Expansion:
    substances = Substances(study.spec, ledger)
    scenarios, expansion = prepare_scenarios(study, substances, ledger), Expansion([substances])
    substances.warn_of_unused_entries()
    if study.spec.models.dispersion == "gaussian" and scenarios:
        textbook.warn_of_places_too_near((scenario.spec.at for scenario in scenarios), study, ledger)
    dominoes = Dominoes(study, substances, ledger) if study.spec.given("domino") else None

    def add(scenario: PreparedScenario) -> Cases:
        cases = _cases(scenario, study)
        expansion.outcomes.extend(_outcomes(len(expansion.scenarios), scenario, cases, wanted))
        expansion.scenarios.append(scenario)
        return cases

    for done, scenario in enumerate(scenarios, start=1):
        cases = add(scenario)
        if dominoes and not scenario.route:
            dominoes.add(scenario, cases)
        progress("Consequences", done, len(scenarios))
    if dominoes:
        expansion.links.extend(dominoes.links)
        for scenario in (
            dominoes.escalated(scenarios, lambda each: _cases(each, study)) if study.spec.domino.escalate else ()
        ):
            add(scenario)
    warn_of_idle_settings(study, ledger)
    return expansion


def _cases(scenario: PreparedScenario, study: Study) -> Cases:
    """Classes that differ only in their period and wind rose share their physics."""
    is_mapped = bool(study.spec.ignition_sources or study.spec.congested_areas) and not scenario.route
    known: dict[tuple[object, ...], list[Branch]] = {}
    cases = []
    for weather in study.weather:
        spec = weather.spec
        air = spec.stability, spec.obukhov_length, spec.wind_speed, spec.wind_height, spec.mixing_height
        if (key := (*air, is_mapped and weather.rose)) not in known:
            known[key] = scenario.branches(weather)
        cases.append((weather, known[key]))
    return cases


def _outcomes(index: int, scenario: PreparedScenario, cases: Cases, wanted: StudyFile) -> Iterator[Outcome]:
    zones = wanted.emergency_zones if wanted.given("emergency_zones") else None
    at, route = scenario.spec.at, shapely.LineString(scenario.route.path) if scenario.route else None
    injures: dict[Hazard, float] = {}
    for weather, branches in cases:
        for branch in branches:
            if not (branch.probability and branch.footprint):
                continue
            placed = branch.placed(at)
            if zones:
                injures |= {hazard: _injury_distance(hazard, zones) for _, hazard in placed if hazard not in injures}
            yield Outcome(
                index,
                branch.name,
                weather.name,
                scenario.frequency * weather.probability * branch.probability,
                at,
                branch.rose or weather.rose,
                branch.footprint,
                branch.elsewhere and (branch.elsewhere[0], branch.elsewhere[1].footprint),
                route,
                max(math.dist(at, centre) + injures[hazard] for centre, hazard in placed) if zones else 0.0,
                weather,
                [hazard for _, hazard in placed] if wanted.losses else (),
            )


def _injury_distance(hazard: Hazard, zones: EmergencyZones) -> float:
    if hazard.name == "toxic cloud":
        return hazard.harms()["injury"].distance_to(float(ndtri(0.01)))
    levels = {"heat_flux": zones.heat_flux, "overpressure": zones.overpressure}
    reaches = (field.distance_to(math.log(levels[name])) for name, field in hazard.measures().items() if name in levels)
    return max(reaches, default=0.0)


def _join(region: Expansion, site: Expansion, member: Member) -> None:
    def moved(at: tuple[float, float]) -> tuple[float, float]:
        return at[0] + member.offset[0], at[1] + member.offset[1]

    def named(name: str) -> str:
        return f"{member.name}: {name}"

    region.outcomes.extend(
        replace(
            outcome,
            scenario=outcome.scenario + len(region.scenarios),
            at=moved(outcome.at),
            elsewhere=outcome.elsewhere and (moved(outcome.elsewhere[0]), outcome.elsewhere[1]),
            route=outcome.route and shapely.transform(outcome.route, lambda points: points + member.offset),
        )
        for outcome in site.outcomes
    )
    for scenario in site.scenarios:
        spec = scenario.spec.model_copy(update={"name": named(scenario.spec.name), "at": moved(scenario.spec.at)})
        route = scenario.route and scenario.route.model_copy(
            update={"name": named(scenario.route.name), "path": list(map(moved, scenario.route.path))}
        )
        causes = [replace(cause, event=named(cause.event)) for cause in scenario.causes]
        region.scenarios.append(replace(scenario, spec=spec, route=route, causes=causes, establishment=member.name))
    region.substances.extend(site.substances)
    region.links.extend(replace(link, scenario=named(link.scenario), target=named(link.target)) for link in site.links)
