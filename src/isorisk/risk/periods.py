"""Deaths over the year, where the people differ between day and night."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from isorisk.numerals import Array
from isorisk.outcomes.expansion import Progress
from isorisk.outcomes.model import Outcome
from isorisk.risk.fn import Pairs
from isorisk.risk.method import Deaths, Method
from isorisk.study.people import PERIODS, People


class Year:
    def __init__(self, outcomes: Sequence[Outcome], method_for: Callable[[Sequence[Outcome]], Method]) -> None:
        self._outcomes, self._method_for = outcomes, method_for
        self.method = method_for(outcomes)

    @cached_property
    def _periods(self) -> dict[str, tuple[Array, Method]]:
        """For each: the share of every outcome that falls in it, and the method for those shares."""
        periods = {}
        for period, length in PERIODS.items():
            shares = [float(outcome.period == period) if outcome.period else length for outcome in self._outcomes]
            own = [replace(o, frequency=o.frequency * share) for o, share in zip(self._outcomes, shares, strict=True)]
            periods[period] = np.array(shares), self._method_for(own)
        return periods

    def deaths(self, groups: Sequence[People], progress: Progress) -> Deaths:
        if not any(group.periods for group in groups):
            return self.method.deaths([group.at_risk(None) for group in groups], progress)
        (by_day, day), (by_night, night) = (
            (shares, method.deaths([group.at_risk(period) for group in groups], progress))
            for period, (shares, method) in self._periods.items()
        )
        return Deaths(
            Pairs(
                np.append(day.pairs.frequency, night.pairs.frequency), np.append(day.pairs.deaths, night.pairs.deaths)
            ),
            by_day * day.mean + by_night * night.mean,
            np.maximum(day.most, night.most),
            [*day.along_routes, *night.along_routes],
        )
