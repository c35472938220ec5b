"""The loss of every outcome in every direction of the wind, summed over the year."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from isorisk.errors import BadValue, Problems, did_you_mean, quoted
from isorisk.numerals import Array
from isorisk.outcomes.expansion import Expansion, Progress
from isorisk.outcomes.injuries import INJURIES, Harms
from isorisk.outcomes.model import Outcome
from isorisk.outcomes.scenarios import PreparedScenario
from isorisk.provenance import Ledger
from isorisk.risk.crowd import Crowd
from isorisk.risk.deaths import deaths_by_direction, resampled
from isorisk.risk.fixed_blasts import deaths_with_blast
from isorisk.risk.fn import Tally
from isorisk.risk.losses.assets import DIRECTIONS, Assets
from isorisk.risk.losses.prices import Prices, item_loss
from isorisk.risk.losses.result import AssetLoss, LossResult, OutcomeLoss, ZoneLoss
from isorisk.risk.rose import shares_by_step
from isorisk.risk.routes import spacing_for, stations
from isorisk.shapes import distances_to
from isorisk.study import Study
from isorisk.study.people import PERIODS

CATEGORIES = (
    "deaths",
    "treatment",
    "lost_work",
    "assets",
    "production",
    "response",
    "farmland",
    "livestock",
    "forest",
    "environment",
    "illness",
    "other",
)
_ZONE_EDGES = (0, 50, 100, 250, 500, 1000, 2000, math.inf)
_UNIT = 1e6  # of money, in which a tally holds any sum


def _is_named(name: str, scenario: PreparedScenario) -> bool:
    owners = (owner.name for owner in (scenario.equipment, scenario.route) if owner and not scenario.establishment)
    return name in (scenario.spec.name, scenario.establishment, *owners)


def check_losses(study: Study) -> None:
    Assets(study)
    problems = Problems()
    known = [
        each.name
        for group in (study.scenarios.values(), study.members, study.spec.equipment, study.spec.routes)
        for each in group
    ]
    known += [f"{member.name}: {each.name}" for member in study.members for each in member.study.scenarios.values()]
    for index, item in enumerate(study.spec.losses.items if study.spec.losses else ()):
        for name in (name for name in item.scenarios or () if name not in known):
            error = BadValue(f"there is no {quoted(name)}.", did_you_mean(name, known) or "Check its name.")
            problems.append(study.locator.problem(("losses", "items", index, "scenarios"), error))
    problems.raise_if_any()


class Accounts:
    def __init__(self, study: Study, ledger: Ledger) -> None:
        assert study.spec.losses
        self._ledger, self._spec = ledger, study.spec.losses
        self._prices, self._assets = Prices.of(self._spec, ledger), Assets(study)
        self._harms, self._tally = Harms(study.spec.models.indoor_lethality), Tally()
        periods = PERIODS if any(group.periods for group in study.people) else [None]
        self._crowds = {period: Crowd.of([group.at_risk(period) for group in study.people]) for period in periods}
        self._per_year, self._injured = dict.fromkeys(CATEGORIES, 0.0), dict.fromkeys(INJURIES, 0.0)
        self._asset_per_year, self._worst = np.zeros((2, len(study.spec.assets)))
        if any(item.type not in ("sum", "illness") for item in self._spec.items):
            ledger.cite("Losses of property, land, livestock and pensions", "civil-losses")
        if not study.spec.assets:
            ledger.warn("The study lists no assets, so damage to buildings and plant is not in the losses.")

    def _entered(self, scenario: PreparedScenario) -> float:
        """The items' sum for one accident. They are booked whether or not it goes on to harm anyone."""
        total = 0.0
        for item in self._spec.items:
            if not item.scenarios or any(_is_named(name, scenario) for name in item.scenarios):
                if item.type == "polluted_land" and not (item.mass or scenario.source.mass):
                    self._ledger.warn(
                        f"It states no mass, so {quoted(item.name)} adds no loss to it.", quoted(scenario.spec.name)
                    )
                category, loss = item_loss(item, scenario.source.mass)
                self._per_year[category] += scenario.frequency * loss
                total += loss
        return total

    def _casualties(self, outcome: Outcome, crowd: Crowd) -> tuple[Array, dict[str, Array]]:
        """The dead, and the injured by kind, for each direction."""
        injured: dict[str, Array] = defaultdict(lambda: np.zeros(DIRECTIONS))
        counts = []
        for part in outcome.parts:
            worse = self._harms.this_or_worse(part.footprint, part.hazards)
            layers = [part, *(replace(part, footprint=footprint) for footprint in worse.values())]
            found = {id(layer): resampled(people, DIRECTIONS) for layer, people in deaths_by_direction(layers, crowd)}
            counts.append(np.maximum.accumulate([found.get(id(layer), np.zeros(DIRECTIONS)) for layer in layers]))
            for kind, people in zip(worse, np.diff(counts[-1], axis=0), strict=True):
                injured[kind] += people
        return resampled(deaths_with_blast(outcome, crowd), DIRECTIONS) if outcome.elsewhere else counts[0][0], injured

    def _add(self, outcome: Outcome, entered: float) -> tuple[float, float, float]:
        """Book an outcome. Returns its mean number injured, mean loss and largest loss."""
        winds, prices = shares_by_step(outcome.rose, DIRECTIONS, -0.5), self._prices
        hurt = mean = most = 0.0
        for here, length in _places(outcome):
            lost = self._assets.destroyed([(part.at, hazard) for part in here.parts for hazard in part.hazards])
            things = {"assets": self._assets.values @ lost, "production": self._assets.outputs @ lost}
            self._asset_per_year += (
                outcome.frequency * length * (lost @ winds) * (self._assets.values + self._assets.outputs)
            )
            self._worst = np.maximum(self._worst, lost[:, winds > 0].max(axis=1))
            for period, crowd in self._crowds.items():
                time = 1.0 if not period else float(period == outcome.period) if outcome.period else PERIODS[period]
                if not time:
                    continue
                (dead, injured), share = self._casualties(here, crowd), length * time * winds
                losses = things | {"deaths": prices.life * dead}
                for key, price in (("treatment", prices.treatment), ("lost_work", prices.lost_work)):
                    losses[key] = sum((price[kind] * people for kind, people in injured.items()), np.zeros(DIRECTIONS))
                for key, loss in losses.items():
                    self._per_year[key] += outcome.frequency * float(share @ loss)
                for kind, people in injured.items():
                    self._injured[kind] += outcome.frequency * (each := float(share @ people))
                    hurt += each
                total = entered + np.sum(list(losses.values()), axis=0)
                self._tally.add(outcome.frequency * share, total / _UNIT)
                mean, most = mean + float(share @ total), max(most, float(total[share > 0].max()))
        return hurt, mean, most

    def result(
        self,
        expansion: Expansion,
        pll: float,
        sources: Sequence[shapely.Geometry],
        sample: tuple[Array, Array],
        progress: Progress,
    ) -> LossResult:
        """`sample` holds points where people are, and how many each stands for."""
        entered = [self._entered(scenario) for scenario in expansion.scenarios]
        harmless, rows = np.array([scenario.frequency for scenario in expansion.scenarios]), []
        for done, outcome in enumerate(expansion.outcomes, start=1):
            if outcome.frequency:
                hurt, mean, most = self._add(outcome, entered[outcome.scenario])
                harmless[outcome.scenario] -= outcome.frequency
                names = expansion.scenarios[outcome.scenario].spec.name, outcome.effect, outcome.weather
                rows.append(OutcomeLoss(*names, outcome.frequency, hurt, mean, most, outcome.frequency * mean))
            progress("Losses", done, len(expansion.outcomes))
        self._tally.add(np.maximum(harmless, 0), np.array(entered) / _UNIT)
        pairs = self._tally.pairs()
        per_year = self._per_year | {"deaths": pll * self._prices.life}  # the engine's own, finer, sum
        to_assets, to_people = (distances_to(sources, points) for points in (self._assets.points, sample[0]))
        columns = zip(
            self._assets.specs, to_assets.tolist(), self._worst.tolist(), self._asset_per_year.tolist(), strict=True
        )
        assets = [
            AssetLoss(spec.name, spec.construction, far, float(spec.value), worst, loss)
            for spec, far, worst, loss in columns
        ]
        zones = []
        for start, end in pairwise(_ZONE_EDGES):
            own, people = (
                [a for a in assets if start <= a.distance < end],
                float(sample[1][(start <= to_people) & (to_people < end)].sum()),
            )
            zones.append(
                ZoneLoss(
                    start,
                    None if math.isinf(end) else end,
                    people,
                    len(own),
                    sum(a.value for a in own),
                    sum(a.per_year for a in own),
                )
            )
        return LossResult(
            self._spec.currency,
            int(self._spec.price_year) if self._spec.price_year else None,
            self._prices.life,
            per_year | {"total": math.fsum(per_year.values())},
            self._injured,
            [(_UNIT * loss, frequency) for loss, frequency in pairs.curve()],
            rows,
            sorted(assets, key=lambda asset: asset.distance),
            zones,
        )


def _places(outcome: Outcome) -> Iterator[tuple[Outcome, float]]:
    if not outcome.route:
        yield outcome, 1.0
        return
    points, shares, _ = stations(outcome.route, spacing_for(outcome))
    yield from (
        (replace(outcome, at=(x, y)), share) for (x, y), share in zip(points.tolist(), shares.tolist(), strict=True)
    )
