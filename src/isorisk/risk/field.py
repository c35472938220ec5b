"""Individual risk around one source: its footprints, summed and convolved with the wind rose.

The polar grid is refined until interpolating in it is good to about 0.5 %, or to an absolute tolerance.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import fft

from isorisk.numerals import Array
from isorisk.outcomes.model import Outcome
from isorisk.risk.polar import INNERMOST, Position, angle_count, around, ladder, sample
from isorisk.risk.rose import TURN, shares_by_step, wind_rose

_RELATIVE = 0.005
_FIRST_STEP = 0.12  # in ln r; every interval is halved at least once
_MOST_HALVINGS = 9
_MOST_ANGLES = 23040
_MOST_CELLS = 20_000_000
_CHUNK = 32768

_Sums = dict[tuple[tuple[float, ...], int], Array]  # Σ f p by rose and count of angles, on the half turn


class SourceField:
    def __init__(self, outcomes: Sequence[Outcome], tolerance: float) -> None:
        self._source: Position = outcomes[0].at
        self._outcomes = outcomes
        self._tolerance = tolerance
        # Interpolation is in the logarithm, where tails are nearly straight. This keeps zero finite there.
        self._floor = max(1e-3 * tolerance, 1e-13 * sum(outcome.frequency for outcome in outcomes))
        self._counts = [angle_count(outcome.footprint, 2, _MOST_ANGLES) for outcome in outcomes]
        radii = ladder(INNERMOST, max(outcome.footprint.reach for outcome in outcomes), _FIRST_STEP)
        self._log_radii, self._log_risk = self._refine_rings(radii, self._refine_angles(radii))
        self.reach = math.exp(self._log_radii[-1])

    def add_to(self, risk: Array, points: Array) -> None:
        for start in range(0, len(points), _CHUNK):
            distance, bearing = around(self._source, points[start : start + _CHUNK])
            near = np.flatnonzero(distance < self.reach)
            risk[start + near] += self._interpolate(distance[near], bearing[near])

    def _interpolate(self, distance: Array, bearing: Array) -> Array:
        rings, count = self._log_risk.shape
        row = np.interp(np.log(np.maximum(distance, INNERMOST)), self._log_radii, np.arange(rings, dtype=float))
        column = bearing * (count / TURN) + count
        i, j = np.minimum(row.astype(int), rings - 2), column.astype(int)
        outward, clockwise = row - i, column - j
        flat, left, right = self._log_risk.ravel(), i * count + j % count, i * count + (j + 1) % count
        inner = flat[left] + clockwise * (flat[right] - flat[left])
        outer = flat[left + count] + clockwise * (flat[right + count] - flat[left + count])
        risk = np.exp(inner + outward * (outer - inner))
        risk[distance < INNERMOST] = np.exp(self._log_risk[0]).mean()
        return np.where(risk > 1.01 * self._floor, risk - self._floor, 0.0)

    def _sum_footprints(self, radii: Array) -> _Sums:
        sums: _Sums = {}
        groups = defaultdict(list)
        for outcome, count in zip(self._outcomes, self._counts, strict=True):
            groups[outcome.rose, count].append(outcome)
        for (rose, count), outcomes in groups.items():
            widest = max(outcome.footprint.half_angle(radii).max() for outcome in outcomes)
            total = sums[rose, count] = np.zeros((len(radii), min(int(widest * count / TURN) + 3, count // 2 + 1)))
            for outcome in outcomes:
                for rings, lethality in sample(outcome.footprint, radii, count):
                    total[rings, : lethality.unprotected.shape[1]] += outcome.frequency * lethality.unprotected
        return sums

    def _convolve(self, sums: _Sums) -> Array:
        """ln(risk + floor) at each ring and bearing."""
        count = max(self._counts)
        rings = len(next(iter(sums.values())))
        spectrum = np.zeros((rings, count // 2 + 1), dtype=complex)
        for rose in {rose: None for rose, _ in sums}:
            half_turn = np.zeros(spectrum.shape)
            for (own_rose, own_count), total in sums.items():
                if own_rose == rose:
                    finer = _subdivide(total, count // own_count)
                    half_turn[:, : finer.shape[1]] += finer
            # The cosine transform of the half turn is the Fourier transform of the symmetric whole.
            spectrum += fft.dct(half_turn, type=1) * fft.rfft(shares_by_step(rose, count, -0.5))
        return np.log(np.maximum(fft.irfft(spectrum, count), 0) + self._floor)

    def _refine_angles(self, radii: Array) -> Array:
        while True:
            sums = self._sum_footprints(radii)
            coarse = {key for key, total in sums.items() if key[1] < _MOST_ANGLES and self._too_coarse(total, *key)}
            if not coarse:
                return self._convolve(sums)
            self._counts = [
                count * 2 if (outcome.rose, count) in coarse else count
                for outcome, count in zip(self._outcomes, self._counts, strict=True)
            ]

    def _too_coarse(self, total: Array, shares: tuple[float, ...], count: int) -> bool:
        rose, step = wind_rose(shares), TURN / count
        tail = np.cumsum(total[:, ::-1], axis=1)[:, ::-1] * step
        whole = 2 * tail[:, :1] - total[:, :1] * step
        by_every_other = (2 * total[:, ::2].sum(axis=1, keepdims=True) - total[:, :1]) * 2 * step
        if total.shape[1] == count // 2 + 1:  # the last angle, straight upwind, occurs only once
            whole, by_every_other = whole - total[:, -1:] * step, by_every_other - total[:, -1:] * 2 * step
        unresolved = np.abs(whole - by_every_other) > np.maximum(
            4 * _RELATIVE * whole, 4 * self._tolerance / rose.most_density
        )
        # Where the wind's share jumps, the risk follows the footprint's tail, and so needs its slope.
        jump = rose.most_density - rose.least_density
        error = jump * step / 6 * np.abs(np.diff(total, axis=1))
        allowed = np.maximum(_RELATIVE * (rose.least_density * whole + jump * tail[:, 1:]), self._tolerance)
        return bool(unresolved.any() or (error > allowed).any())

    def _refine_rings(self, radii: Array, log_risk: Array) -> tuple[Array, Array]:
        log_radii = np.log(radii)
        suspect = np.arange(len(radii) - 1)
        for _ in range(_MOST_HALVINGS):
            middles = (log_radii[suspect] + log_radii[suspect + 1]) / 2
            exact = self._convolve(self._sum_footprints(np.exp(middles)))
            guessed = (log_risk[suspect] + log_risk[suspect + 1]) / 2
            # Keeping the middle ring quarters the error just measured without it.
            wrong = np.abs(exact - guessed) > 3 * _RELATIVE
            wrong[wrong] = np.abs(np.exp(exact[wrong]) - np.exp(guessed[wrong])) > self._tolerance
            log_radii = np.insert(log_radii, suspect + 1, middles)
            log_risk = np.insert(log_risk, suspect + 1, exact, axis=0)
            lower_halves = (suspect + np.arange(len(suspect)))[wrong.any(axis=1)]
            suspect = np.sort(np.concatenate([lower_halves, lower_halves + 1]))
            if not len(suspect) or log_risk.size > _MOST_CELLS:
                break
        occupied = np.flatnonzero(log_risk.max(axis=1) > math.log(1.01 * self._floor))
        end = occupied[-1] + 2 if len(occupied) else 2
        return log_radii[:end], log_risk[:end]


def _subdivide(values: Array, parts: int) -> Array:
    """Each step along a row cut into `parts`, by straight lines."""
    if parts == 1:
        return values
    shares = np.arange(parts) / parts
    between = values[:, :-1, None] + np.diff(values, axis=1)[:, :, None] * shares
    return np.concatenate([between.reshape(len(values), -1), values[:, -1:]], axis=1)
