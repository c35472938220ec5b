"""The probit method: the chance of death at every point, with the wind spread evenly over each sector."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from isorisk.numerals import Array
from isorisk.outcomes.expansion import Progress
from isorisk.outcomes.model import Outcome
from isorisk.risk import fixed_blasts
from isorisk.risk.causes import Causes
from isorisk.risk.crowd import Crowd
from isorisk.risk.deaths import deaths_by_direction
from isorisk.risk.field import SourceField
from isorisk.risk.fn import Tally
from isorisk.risk.method import Deaths
from isorisk.risk.polar import INNERMOST, Position, angle_count, around, by_source, sample
from isorisk.risk.rose import TURN, shares_by_step, wind_rose
from isorisk.risk.routes import RouteField, deaths_along
from isorisk.study.people import People

_MOST_APART = 150  # scenarios


class ProbitMethod:
    def __init__(self, outcomes: Sequence[Outcome], scenario_count: int, lowest_contour: float) -> None:
        self._rows = {id(outcome): row for row, outcome in enumerate(outcomes)}
        self._sources = by_source(outcome for outcome in outcomes if not (outcome.elsewhere or outcome.route))
        self._with_blasts = [outcome for outcome in outcomes if outcome.elsewhere and outcome.frequency]
        self._on_routes = _by_scenario(o for o in outcomes if o.route and o.frequency and o.footprint.reach > INNERMOST)
        self._scenario_count = scenario_count
        self._lowest_contour = lowest_contour
        self._tolerance = min(3e-10, 0.01 * lowest_contour) / max(len(self._sources), 1)

    @cached_property
    def _route_fields(self) -> dict[int, RouteField]:
        return {scenario: RouteField(own, self._tolerance) for scenario, own in self._on_routes.items()}

    def _risks(self, points: Array) -> Iterator[tuple[list[int], Array]]:
        """Groups of scenarios, and the risk from each. A large study is quicker with those of one source together."""
        with_blasts = _by_scenario(self._with_blasts)

        def blasts(scenario: int) -> Iterator[Array]:
            for outcome in with_blasts.pop(scenario, ()):
                SourceField([outcome], self._tolerance).add_to(cloud := np.zeros(len(points)), points)
                yield fixed_blasts.with_blast(outcome, cloud, points)

        for outcomes in self._sources.values():
            for group in _by_scenario(outcomes).values() if self._scenario_count <= _MOST_APART else [outcomes]:
                scenarios = list(_by_scenario(group))
                SourceField(group, self._tolerance * len(group) / len(outcomes)).add_to(
                    risk := np.zeros(len(points)), points
                )
                yield scenarios, sum((each for scenario in scenarios for each in blasts(scenario)), risk)
        for scenario in list(with_blasts):
            yield [scenario], sum(blasts(scenario), np.zeros(len(points)))
        if self._on_routes:
            tree = KDTree(points)
            yield from (([scenario], field.risk(points, tree)) for scenario, field in self._route_fields.items())

    def individual_risk(self, points: Array, progress: Progress, causes: Causes | None = None) -> Array:
        risk, done = np.zeros(len(points)), 0
        for scenarios, own in self._risks(points):
            risk += own
            if causes:
                causes.add(scenarios, own[causes.watched])
            progress("Individual risk", done := done + len(scenarios), self._scenario_count)
        progress("Individual risk", self._scenario_count, self._scenario_count)
        return risk

    def contributions(self, points: Array) -> Array:
        risk = np.zeros((self._scenario_count, len(points)))
        for source, outcomes in self._sources.items():
            _add_contributions(risk, source, outcomes, points)
        for outcome in self._with_blasts:
            own = np.zeros((1, len(points)))
            _add_contributions(own, outcome.at, [replace(outcome, scenario=0)], points)
            risk[outcome.scenario] += fixed_blasts.with_blast(outcome, own[0], points)
        for scenario, field in self._route_fields.items():
            risk[scenario] = field.risk(points, KDTree(points))
        return risk

    def deaths(self, groups: Sequence[People], progress: Progress) -> Deaths:
        crowd, tally = Crowd.of(groups), Tally()
        mean, most = np.zeros(len(self._rows)), np.zeros(len(self._rows))

        along: dict[tuple[int, int], tuple[float, float]] = {}

        def count(outcome: Outcome, by_direction: Array, share: float = 1.0) -> tuple[float, float]:
            winds, deaths = _cases(by_direction, outcome.rose)
            tally.add(outcome.frequency * share * winds, deaths)
            row, average, worst = self._rows[id(outcome)], share * float(winds @ deaths), deaths.max(initial=0.0)
            mean[row], most[row] = mean[row] + average, max(most[row], worst)
            return outcome.frequency * average, float(worst)

        steps = len(self._sources) + len(self._on_routes)
        for done, outcomes in enumerate(self._sources.values(), start=1):
            for outcome, by_direction in deaths_by_direction(outcomes, crowd):
                count(outcome, by_direction)
            progress("Societal risk", done, steps)
        for outcome in self._with_blasts:
            count(outcome, fixed_blasts.deaths_with_blast(outcome, crowd))
        for done, (scenario, outcomes) in enumerate(self._on_routes.items(), start=len(self._sources) + 1):
            for outcome, share, kilometre, by_direction in deaths_along(outcomes, crowd):
                (pll, worst), so_far = count(outcome, by_direction, share), along.get((scenario, kilometre), (0.0, 0.0))
                along[scenario, kilometre] = so_far[0] + pll, max(so_far[1], worst)
            progress("Societal risk", done, steps)
        return Deaths(tally.pairs(), mean, most, [(*key, *values) for key, values in along.items()])

    def exposed(self, groups: Sequence[People], people: Array, risk: Array) -> float:
        return float(people[risk >= self._lowest_contour].sum())


def _by_scenario(outcomes: Iterable[Outcome]) -> dict[int, list[Outcome]]:
    grouped = defaultdict(list)
    for outcome in outcomes:
        grouped[outcome.scenario].append(outcome)
    return grouped


def _add_contributions(risk: Array, source: Position, outcomes: Sequence[Outcome], points: Array) -> None:
    """Integrate each footprint round the very circle that passes through each point."""
    distance, bearing = around(source, points)
    order = np.argsort(distance)
    order = order[distance[order] < max(outcome.footprint.reach for outcome in outcomes)]
    if not len(order):
        return
    central, radii = distance[order] < INNERMOST, np.maximum(distance[order], INNERMOST)
    alike = defaultdict(list)
    for outcome in outcomes:
        alike[outcome.rose, angle_count(outcome.footprint, 40, 92160)].append(outcome)
    for (shares, count), group in alike.items():
        widest = max(outcome.footprint.half_angle(radii).max() for outcome in group)
        edges = np.clip(np.arange(int(widest * count / TURN) + 3) - 0.5, 0, count / 2) * (TURN / count)
        centre = bearing[order, None]
        wind = np.diff(wind_rose(shares).between(centre - edges, centre + edges), axis=1)
        wind[central] = np.diff(edges) * (2 / TURN)
        for outcome in group:
            for rings, lethality in sample(outcome.footprint, radii, count):
                chance = lethality.unprotected
                share = np.einsum("rj,rj->r", chance, wind[rings, : chance.shape[1]])
                risk[outcome.scenario, order[rings]] += outcome.frequency * np.maximum(share, 0)


def _cases(by_direction: Array, rose: tuple[float, ...]) -> tuple[Array, Array]:
    """Shares of the time, and deaths. Steps of bearing are cut finer where deaths change by over 1 %."""
    shares = shares_by_step(rose, len(by_direction))
    start, end = by_direction, np.roll(by_direction, -1)
    counted = (shares > 0) & (start + end > 0)
    shares, start, end = shares[counted], start[counted], end[counted]
    if len(by_direction) == 1 or not len(shares):
        return shares, start
    scale = np.maximum(np.maximum(start, end), min(0.1, 0.01 * by_direction.max()))
    pieces = np.minimum(np.abs(end - start) / (0.01 * scale) + 1, 16).astype(int)
    # The top of the F-N curve rests on a few steps, so each of those is cut as finely as any.
    pieces[np.argpartition(-scale, min(40, len(scale) - 1))[:40]] = 16
    step = np.repeat(np.arange(len(pieces)), pieces)
    along = (np.arange(len(step)) - (np.cumsum(pieces) - pieces)[step] + 0.5) / pieces[step]
    return (shares / pieces)[step], start[step] + (end - start)[step] * along
