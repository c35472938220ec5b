"""Risk is linear in each scenario's frequency, so one pass through the engine serves all samples of those."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from isorisk.errors import InputError, Problem
from isorisk.numerals import Array, Indices
from isorisk.outcomes.expansion import Expansion, Progress, expand
from isorisk.provenance import Ledger
from isorisk.risk import places
from isorisk.risk.contours import trace_contours
from isorisk.risk.criteria import NEGLIGIBLE, Limits, exceeds, weight_under
from isorisk.risk.fn import Pairs
from isorisk.risk.method import no_progress
from isorisk.risk.method_choice import method_for
from isorisk.risk.periods import Year
from isorisk.risk.result import Result, RiskGrid
from isorisk.risk.uncertainty import statistics
from isorisk.risk.uncertainty.frequencies import failure_data_inputs, only_scales, sampled_frequencies
from isorisk.risk.uncertainty.result import Breach, ContourBand, Influence, UncertaintyResult
from isorisk.shapes import grid_points
from isorisk.study import Study
from isorisk.study.distributions import Uncertain
from isorisk.study.people import People
from isorisk.study.schema.people import Receptor
from isorisk.study.variants import with_values

MOST_SAMPLES = 200_000
_MAP_ACROSS, _MAP_SAMPLES = 110, 1000
_WATCHED = 150  # points of highest risk, for each criterion
_MOST_RECEPTORS = 200
_ROUGH = 0.1  # a relative error


@dataclass(frozen=True)
class _Draws:
    inputs: list[Uncertain]
    values: Array  # [sample, input]
    run: Indices
    physical: list[int]  # the inputs that need a run of their own


def _draw(study: Study, samples: int, random: np.random.Generator, ledger: Ledger) -> _Draws:
    inputs = [*study.uncertain, *failure_data_inputs(study)]
    if not inputs:
        raise InputError(
            Problem(
                "nothing in the study is uncertain." + " Its establishments are not sampled." * bool(study.members),
                "Give a value like {median: 1e-4 /yr, error_factor: 3}.",
                study.locator.file,
            )
        )
    if study.spec.uncertainty.given("failure_data_error_factor") and (
        not study.spec.equipment or any(item.frequencies or item.frequencies_per_metre for item in study.spec.equipment)
    ):
        ledger.warn("failure_data_error_factor spreads only equipment's standard leaks, and not your own frequencies.")
    follows = study.spec.domino.escalate  # what is set off follows from other frequencies
    physical = [i for i, each in enumerate(study.uncertain) if follows or not only_scales(study, each)]
    if follows and len(inputs) > len(study.uncertain):
        ledger.warn("Failures that are set off keep their point frequencies as the failure data are sampled.")
    if any(member.study.uncertain for member in study.members):
        ledger.warn("The establishments' own distributions are not sampled.")
    runs = min(samples, int(study.spec.uncertainty.runs)) if physical else 1
    run, shares = np.arange(samples) % runs, statistics.latin_hypercube(samples, len(inputs), random)
    shares[:, physical] = statistics.latin_hypercube(runs, len(physical), random)[run]
    return _Draws(
        inputs,
        np.column_stack([each.distribution.quantile(own) for each, own in zip(inputs, shares.T, strict=True)]),
        run,
        physical,
    )


def _variant(study: Study, draws: _Draws, sample: int) -> tuple[Study, Expansion]:
    drawn = [(draws.inputs[i], float(draws.values[sample, i])) for i in draws.physical]
    try:
        variant = with_values(
            study, {path: each.distribution.written(value, path[-1]) for each, value in drawn for path in each.paths}
        )
        return variant, expand(variant, Ledger(), no_progress)
    except InputError as error:
        remedy = "A sampled value is impossible. Narrow its distribution, or give it a min and a max."
        raise InputError(*(replace(p, file=study.locator.file, remedy=remedy) for p in error.problems)) from None


def _exceeded(pairs: Pairs, deaths: Array) -> Array:
    order = np.argsort(pairs.deaths)
    return np.append(np.cumsum(pairs.frequency[order][::-1])[::-1], 0)[np.searchsorted(pairs.deaths[order], deaths)]


def _responses(study: Study, expansion: Expansion, points: Array, deaths: Array) -> Array:
    """For each scenario at its point frequency: the PLL, F-N for everyone and for the public, and risk at points."""
    own, engine = defaultdict(list), method_for(study, expansion, Ledger())
    for outcome in expansion.outcomes:
        own[outcome.scenario].append(replace(outcome, scenario=0))
    responses = np.zeros((len(expansion.scenarios), 1 + 2 * len(deaths) + len(points)))
    public = [group for group in study.people if group.role == "public"]
    for scenario, outcomes in own.items():
        year = Year(outcomes, lambda some: engine(some, 1))
        everyone = year.deaths(study.people, no_progress)
        theirs = everyone if len(public) == len(study.people) else year.deaths(public, no_progress)
        pll = np.array([outcome.frequency for outcome in outcomes]) @ everyone.mean
        curves = (_exceeded(each.pairs, deaths) for each in (everyone, theirs))
        responses[scenario] = np.concatenate([[pll], *curves, year.method.individual_risk(points, no_progress)])
    return responses


def _off_site(result: Result) -> Array:
    """The fence, and the worst of the map beyond it."""
    if not (fence := result.study.spec.site.boundary):
        return np.empty((0, 2))
    points = grid_points(result.grid.x, result.grid.y)
    outside = ~shapely.contains_xy(shapely.Polygon(fence), points)
    worst = np.argsort(-result.grid.individual_risk.ravel()[outside])[:_WATCHED]
    return np.concatenate([places.along_boundary(result.study), points[outside][worst]])


def _watched(
    result: Result, limits: Limits, sources: Sequence[shapely.Geometry], engine_risk: Callable[[Array], Array]
) -> dict[str, tuple[Array, Array]]:
    """For each limit of individual risk: the places most likely to break it, and the factor on the risk there."""
    study = result.study
    occupied, _, owners = places.occupied_places(study.people, sources)
    points = np.concatenate([occupied, np.array([r.at for r in study.spec.receptors]).reshape(-1, 2)])
    who: list[People | Receptor] = [*study.people, *study.spec.receptors]
    owners = np.append(owners, len(study.people) + np.arange(len(study.spec.receptors))).astype(int)
    watched = {}
    for subject in limits.individual:
        factors = np.array(
            [
                weight_under(
                    subject, each.role or ("public" if each.use else None), each.use, each.presence * each.escape_factor
                )
                for each in who
            ]
        )[owners]
        spots, weights = (
            (fence := _off_site(result), np.ones(len(fence)))
            if subject == "boundary"
            else (points[factors > 0], factors[factors > 0])
        )
        if len(spots):
            worst = np.argsort(-engine_risk(spots) * weights)[:_WATCHED]
            watched[subject] = spots[worst], weights[worst]
    return watched


def sample(
    result: Result,
    expansion: Expansion,
    year: Year,
    sources: Sequence[shapely.Geometry],
    samples: int,
    seed: int,
    ledger: Ledger,
    progress: Progress,
) -> UncertaintyResult:
    study, random = result.study, np.random.default_rng(seed)
    draws, limits = _draw(study, samples, random, ledger), Limits.of(study.spec.criteria, Ledger())
    # The upper contours lie beyond those of the point values.
    x, y = (
        np.linspace(1.15 * axis[0] - 0.15 * axis[-1], 1.15 * axis[-1] - 0.15 * axis[0], _MAP_ACROSS)
        for axis in (result.grid.x, result.grid.y)
    )
    watched = _watched(result, limits, sources, lambda points: year.method.individual_risk(points, no_progress))
    receptors = study.spec.receptors[:_MOST_RECEPTORS]
    spots = [np.array([r.at for r in receptors]).reshape(-1, 2), *(points for points, _ in watched.values())]
    points = np.concatenate([*spots, grid_points(x, y)])
    line = limits.societal[0] if limits.societal and not limits.societal[0].per_scenario else None
    ends = [line.fewest, line.most or 1, (line.most_deaths or 1) * 1.0005] if line else []
    deaths = np.unique(
        [
            *np.geomspace(1, 10 * max(result.societal.max_deaths, 1), 150),
            *ends,
            *(n for n, _ in result.societal.fn[-20:] if n > 1),
        ]
    )

    scaling = [i for i in range(len(draws.inputs)) if i not in draws.physical]
    ratios = draws.values[:, scaling] / [draws.inputs[i].distribution.point for i in scaling]
    split, runs = 1 + 2 * len(deaths) + sum(map(len, spots)), int(draws.run.max()) + 1
    found, maps = np.zeros((samples, split), np.float32), np.zeros((min(samples, _MAP_SAMPLES), len(x) * len(y)))
    plls, known = np.zeros(samples), dict[bytes, tuple[Study, Expansion, Array]]()
    for number in range(runs):
        if (key := draws.values[number, draws.physical].tobytes()) not in known:  # choices recur
            variant, own = _variant(study, draws, number) if draws.physical else (study, expansion)
            known[key] = variant, replace(own, outcomes=[]), _responses(variant, own, points, deaths)
        variant, own, responses = (
            known[key] if all(draws.inputs[i].distribution.options for i in draws.physical) else known.pop(key)
        )
        rows = np.flatnonzero(draws.run == number)
        frequencies = sampled_frequencies(variant, own.scenarios, [draws.inputs[i] for i in scaling], ratios[rows])
        factors = frequencies / [scenario.frequency or np.inf for scenario in own.scenarios]
        plls[rows], found[rows] = factors @ responses[:, 0], factors @ responses[:, :split]
        maps[rows[rows < len(maps)]] = factors[rows < len(maps)] @ responses[:, split:]
        progress("Samples", number + 1, runs)

    _, curve, public, at_receptors, *at_watched = np.split(
        found, np.cumsum([1, len(deaths), len(deaths), *map(len, spots)])[:-1], axis=1
    )
    breaches = [
        _breach(
            "individual",
            subject,
            (risk * weights).max(axis=1),
            limits.individual[subject][0].lower,
            limits.individual[subject][0].intolerable,
        )
        for (subject, (_, weights)), risk in zip(watched.items(), at_watched, strict=True)
    ]
    if line and any(group.role == "public" for group in study.people):
        judged = (deaths >= line.fewest) & (deaths <= (line.most or np.inf))
        level = (public[:, judged] * deaths[judged] ** line.slope).max(axis=1)
        level[public[:, deaths > (line.most_deaths or np.inf)].max(axis=1, initial=0) > NEGLIGIBLE] = np.inf
        breaches.append(_breach("societal", "public", level, line.lower, line.intolerable))
    elif limits.societal and limits.societal[0].per_scenario:
        ledger.warn("The chance of breaking a limit for each outcome is not sampled.")
    contours = [
        ContourBand(each.individual_risk, percentile, each.area, each.max_distance, each.cut_off, each.shape)
        for percentile, risk in zip(
            statistics.PERCENTILES, np.percentile(maps, statistics.PERCENTILES, axis=0), strict=True
        )
        for each in trace_contours(
            RiskGrid(x, y, risk.reshape(len(y), len(x))), study.spec.risk.contours, sources, 0.0, Ledger()
        )
    ]
    errors = statistics.relative_errors(plls, draws.run, random)
    if (worst := max(vars(errors).values())) > _ROUGH:
        ledger.warn(
            f"The bands on the PLL are rough, with errors of up to {worst:.0%}. "
            f"Use more {'uncertainty.runs' if runs > 1 else 'samples'}."
        )
    deciding = plls if plls.any() or not receptors else at_receptors.max(axis=1)
    ranking = [
        Influence(each.name, statistics.influence(own, deciding, bool(each.distribution.options)))
        for each, own in zip(draws.inputs, draws.values.T, strict=True)
    ]
    return UncertaintyResult(
        samples,
        seed,
        runs,
        statistics.band(plls),
        errors,
        [(n, statistics.band(own)) for n, own in zip(deaths.tolist(), curve.T, strict=True) if own.any()],
        {receptor.name: statistics.band(own) for receptor, own in zip(receptors, at_receptors.T, strict=True)},
        contours,
        breaches,
        sorted(ranking, key=lambda each: -each.share),
    )


def _breach(measure: str, subject: str, values: Array, lower: float, upper: float) -> Breach:
    return Breach(measure, subject, *(float(np.mean(exceeds(values, limit))) for limit in (upper, lower)))
