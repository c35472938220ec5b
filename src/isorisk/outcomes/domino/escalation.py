"""Domino links between accidents and equipment, and the failures that they add."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from isorisk.numerals import Array
from isorisk.outcomes.branches import Branch
from isorisk.outcomes.context import Context
from isorisk.outcomes.domino.chains import Chains
from isorisk.outcomes.domino.exposure import VECTORS, Exposure
from isorisk.outcomes.frequencies import Estimate
from isorisk.outcomes.inventory import Substances
from isorisk.outcomes.scenarios import PreparedScenario, prepare
from isorisk.outcomes.surroundings import Surroundings
from isorisk.provenance import Ledger
from isorisk.study import Study
from isorisk.study.schema.scenarios import Ignition
from isorisk.study.weather import WeatherCase

Cases = list[tuple[WeatherCase, list[Branch]]]
_NEGLIGIBLE = 1e-14  # per year
_CAUSES = ("fire", "blast or fragments")


@dataclass(frozen=True)
class Link:
    scenario: str
    target: str
    vector: str
    distance: float
    frequency: float  # with which the target's threshold is passed


class Dominoes:
    def __init__(self, study: Study, substances: Substances, ledger: Ledger) -> None:
        self._study, self._substances, self._ledger = study, substances, ledger
        self._targets, settings = study.spec.equipment, study.spec.domino
        self._chances = np.array([getattr(settings, vector) for vector in VECTORS])[:, None, None]
        self._present = np.array([item.hours / 8760 for item in self._targets])
        self._failures: list[tuple[PreparedScenario, float, Array]] = []
        self.links: list[Link] = []
        ledger.cite("Domino effects: preconditions and thresholds", "kandrac")
        settings.record_defaults(ledger, "domino", "escalate", *(VECTORS if settings.escalate else ()))

    def _others(self, scenario: PreparedScenario) -> Array:
        """How many of each item there are, besides the one that has failed."""
        return np.array([max(item.count - (item is scenario.equipment), 0) for item in self._targets])

    def _assess(self, scenario: PreparedScenario, cases: Cases) -> tuple[Exposure, Array, list[tuple[float, Array]]]:
        """The chances of passing [vector, target]; and each pattern's chance, with those of failing [cause, target]."""
        substance = self._substances.get(scenario.spec.substance) if scenario.spec.substance else None
        exposure = Exposure(scenario, substance, self._targets, self._study.spec)
        passing, failures = np.zeros((len(VECTORS), len(self._targets))), []
        for weather, own in cases:
            for branch in own:
                passed, winds = exposure.by_wind(branch, weather.rose)
                if passed.any():
                    passing += (chance := weather.probability * branch.probability) * (passed @ winds)
                    # However many thresholds one accident passes, an item fails once.
                    holds = 1 - self._chances * passed
                    cool = holds[:2].prod(axis=0)
                    failing = np.array([1 - cool, cool * (1 - holds[2:].prod(axis=0))]) * self._present[:, None]
                    # Items fail together in one wind, so each pattern of failures is kept apart.
                    starts = np.flatnonzero(np.append(True, np.diff(failing, axis=2).any(axis=(0, 1))))
                    shares = chance * np.add.reduceat(winds, starts)
                    failures += [
                        (share, failing[..., i].copy()) for i, share in zip(starts, shares, strict=True) if share
                    ]
        return exposure, passing, failures

    def add(self, scenario: PreparedScenario, cases: Cases) -> None:
        exposure, passing, failures = self._assess(scenario, cases)
        if self._study.spec.domino.escalate:
            self._failures += [(scenario, scenario.frequency * chance, own) for chance, own in failures if own.any()]
        for vector, target in np.argwhere(passing * self._others(scenario) > 0):
            frequency = scenario.frequency * float(passing[vector, target] * self._present[target])
            names = scenario.spec.name, self._targets[target].name, VECTORS[vector]
            self.links.append(Link(*names, float(exposure.distances[target]), frequency))

    def _secondary(self, worst: PreparedScenario, cause: str, frequency: float, ledger: Ledger) -> PreparedScenario:
        assert worst.equipment
        changes: dict[str, object] = {"name": f"{worst.equipment.name}: set off by {cause}"}
        substance = self._substances.get(worst.equipment.substance)
        if cause == "fire" and substance.has("lower_flammable_limit") and not self._substances.toxic_probit(substance):
            changes["ignition"] = Ignition.model_validate({"immediate": 1, "fireball": 1})
        context = Context(self._study.spec, worst.spec.model_copy(update=changes), ledger)
        return prepare(context, Estimate(frequency), self._substances, Surroundings.of(self._study), worst.equipment)

    def escalated(
        self, primaries: Sequence[PreparedScenario], cases_of: Callable[[PreparedScenario], Cases]
    ) -> list[PreparedScenario]:
        """An item that is set off has its largest release, which may set off others in turn."""
        worst: dict[int, PreparedScenario] = {}
        for index, item in enumerate(self._targets):
            if own := [each for each in primaries if each.equipment is item and each.spec.release]:
                worst[index] = max(own, key=lambda each: (round(each.source.mass), -each.source.duration))
        steps = np.zeros((2, len(self._targets), len(self._targets)))
        for index, largest in worst.items():
            for cause in _CAUSES:  # in a chain, an item is taken to fail in whichever way reaches further
                secondary = self._secondary(largest, cause, 0, Ledger())
                onward = np.zeros((2, len(self._targets)))
                for chance, failing in self._assess(secondary, cases_of(secondary))[2]:
                    onward += chance * failing
                steps[:, index] = np.where(onward.sum(axis=0) > steps[:, index].sum(axis=0), onward, steps[:, index])
        chains, added = Chains(steps), np.zeros((2, len(self._targets)))
        for scenario, frequency, failing in self._failures:
            others = self._others(scenario)
            added += frequency * others * chains.failing(failing * np.sign(others))
        if added.any():
            self._ledger.warn(
                "What is set off counts as an accident of its own: the F-N curve does not join its deaths to the first."
            )
        return [
            self._secondary(worst[index], _CAUSES[cause], float(added[cause, index]), self._ledger)
            for cause, index in np.argwhere(added > _NEGLIGIBLE).tolist()
            if index in worst
        ]
