"""The probit method: the chance of death at every point, with the wind spread evenly over each sector."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isorisk.numerals import Array
from isorisk.outcomes.expansion import Progress
from isorisk.outcomes.model import Outcome
from isorisk.risk import fixed_blasts
from isorisk.risk.crowd import Crowd
from isorisk.risk.deaths import deaths_by_direction
from isorisk.risk.field import SourceField
from isorisk.risk.fn import Tally
from isorisk.risk.method import Deaths
from isorisk.risk.polar import INNERMOST, Position, angle_count, around, by_source, sample
from isorisk.risk.rose import TURN, shares_by_step, wind_rose
from isorisk.study.people import People


class ProbitMethod:
    def __init__(self, outcomes: Sequence[Outcome], scenario_count: int, lowest_contour: float) -> None:
        self._rows = {id(outcome): row for row, outcome in enumerate(outcomes)}
        self._sources = by_source(outcome for outcome in outcomes if not outcome.elsewhere)
        self._with_blasts = [outcome for outcome in outcomes if outcome.elsewhere and outcome.frequency]
        self._scenario_count = scenario_count
        self._lowest_contour = lowest_contour

    def individual_risk(self, points: Array, progress: Progress) -> Array:
        risk = np.zeros(len(points))
        tolerance = min(3e-10, 0.01 * self._lowest_contour) / max(len(self._sources), 1)
        for done, outcomes in enumerate(self._sources.values(), start=1):
            SourceField(outcomes, tolerance).add_to(risk, points)
            progress("Individual risk", done, len(self._sources))
        for outcome in self._with_blasts:
            SourceField([outcome], tolerance).add_to(own := np.zeros(len(points)), points)
            risk += fixed_blasts.with_blast(outcome, own, points)
        return risk

    def contributions(self, points: Array) -> Array:
        risk = np.zeros((self._scenario_count, len(points)))
        for source, outcomes in self._sources.items():
            _add_contributions(risk, source, outcomes, points)
        for outcome in self._with_blasts:
            own = np.zeros((1, len(points)))
            _add_contributions(own, outcome.at, [replace(outcome, scenario=0)], points)
            risk[outcome.scenario] += fixed_blasts.with_blast(outcome, own[0], points)
        return risk

    def deaths(self, groups: Sequence[People], progress: Progress) -> Deaths:
        crowd, tally = Crowd.of(groups), Tally()
        mean, most = np.zeros(len(self._rows)), np.zeros(len(self._rows))

        def count(outcome: Outcome, by_direction: Array) -> None:
            shares, deaths = _cases(by_direction, outcome.rose)
            tally.add(outcome.frequency * shares, deaths)
            row = self._rows[id(outcome)]
            mean[row], most[row] = shares @ deaths, deaths.max(initial=0.0)

        for done, outcomes in enumerate(self._sources.values(), start=1):
            for outcome, by_direction in deaths_by_direction(outcomes, crowd):
                count(outcome, by_direction)
            progress("Societal risk", done, len(self._sources))
        for outcome in self._with_blasts:
            count(outcome, fixed_blasts.deaths_with_blast(outcome, crowd))
        return Deaths(tally.pairs(), mean, most)

    def exposed(self, groups: Sequence[People], people: Array, risk: Array) -> float:
        return float(people[risk >= self._lowest_contour].sum())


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
