"""Deaths for every direction of the wind: a footprint's circular correlation with the people."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import fft

from isorisk.numerals import Array
from isorisk.outcomes.model import Footprint, Outcome
from isorisk.risk.crowd import Crowd, CrowdAround
from isorisk.risk.polar import angle_count, on_axis, sample
from isorisk.risk.rose import TURN

_STEPS = (0.04, 0.02, 0.01, 0.005)  # in ln r
_RING_ERROR = 0.01  # for the worst placed person; about a third of it for an even spread
_MOST_ANGLES = 5760
_MOST_CELLS = 4_000_000


def deaths_by_direction(outcomes: Sequence[Outcome], crowd: Crowd) -> Iterator[tuple[Outcome, Array]]:
    """For the outcomes of one source: deaths with the wind blowing towards equal steps of bearing from north.

    The grid is chosen without looking at frequencies, so deaths never depend on them.
    """
    near = CrowdAround(crowd, outcomes[0].at, max(outcome.footprint.reach for outcome in outcomes))
    if near.empty:
        return

    @functools.cache
    def rings(step: float) -> tuple[Array, Array]:
        radii = near.rings(step)
        return radii, near.on_grid(radii, 1)[:, :, 0]

    alike = defaultdict(list)
    for outcome in outcomes:
        footprint = outcome.footprint
        if footprint.reach <= near.nearest:
            continue
        if math.isinf(footprint.finest_angle):
            radii, people = rings(_STEPS[-1] / 4)
            lethality = on_axis(footprint, radii)
            yield outcome, np.array([people[0] @ lethality.outdoors + people[1] @ lethality.indoors])
            continue
        # With few people, one of them under the plume's very axis makes the top of the F-N curve.
        count = max(angle_count(footprint, 5, _MOST_ANGLES), 720) * (2 if near.few else 1)
        for step in _STEPS:
            if 2 * len(rings(step)[0]) * count > _MOST_CELLS or _fine_enough(footprint, *rings(step)):
                break
        alike[step, count].append(outcome)
    for (step, count), group in alike.items():
        radii, people = rings(step)
        grid = near.on_grid(radii, count)
        occupied = people.any(axis=0)
        spectra = {place: _spectrum(grid[place, occupied]) for place in (0, 1) if people[place].any()}
        for outcome in group:
            yield outcome, _correlate(outcome.footprint, radii[occupied], spectra, count, people.sum())


def resampled(by_direction: Array, count: int) -> Array:
    return np.interp(np.arange(count) / count, np.arange(len(by_direction)) / len(by_direction), by_direction, period=1)


def _fine_enough(footprint: Footprint, radii: Array, people: Array) -> bool:
    """Whether straight lines between the rings follow the footprint's axis, where the people are."""
    distances = np.concatenate([radii, (radii[:-1] + radii[1:]) / 2])
    lethality = on_axis(footprint, distances)
    error = deaths = 0.0
    for counts, chance in zip(people, lethality[1:], strict=True):
        on_rings, between = chance[: len(radii)], chance[len(radii) :]
        shared = 4 * counts[:-1] * counts[1:] / (counts[:-1] + counts[1:] + 1e-300)
        error += shared @ np.abs(between - (on_rings[:-1] + on_rings[1:]) / 2)
        deaths += counts @ on_rings
    return bool(error <= _RING_ERROR * deaths + 1e-9)


def _spectrum(grid: Array) -> Array:
    """[real or imaginary, ring, harmonic]: real arrays multiply faster than complex ones."""
    spectrum = fft.rfft(grid)
    return np.stack([spectrum.real, spectrum.imag])


@functools.lru_cache(maxsize=8)
def _cosines(count: int) -> Array:
    """The first rows of the cosine transform. For a narrow footprint they are quicker than an FFT."""
    steps = np.arange(min(256, count // 2))[:, None]
    return np.where(steps, 2, 1) * np.cos(steps * np.arange(count // 2 + 1) * (TURN / count))


def _harmonics(half_turn: Array, count: int) -> Array:
    cosines = _cosines(count)
    if half_turn.shape[1] <= len(cosines):
        return half_turn @ cosines[: half_turn.shape[1]]
    return fft.dct(half_turn, type=1, n=count // 2 + 1)


def _correlate(footprint: Footprint, radii: Array, spectra: dict[int, Array], count: int, people: float) -> Array:
    total = np.zeros((2, count // 2 + 1))
    for rings, lethality in sample(footprint, radii, count):
        for place, spectrum in spectra.items():
            total += np.einsum("rm,crm->cm", _harmonics(lethality[1 + place], count), spectrum[:, rings])
    deaths = fft.irfft(total[0] + 1j * total[1], count)
    return np.where(deaths > 1e-13 * people, deaths, 0.0)  # below this is the transform's rounding noise
