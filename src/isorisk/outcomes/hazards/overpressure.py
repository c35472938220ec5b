"""What a blast wave does to people, houses and equipment."""

import math

import numpy as np

from isorisk.harm import blast as harm
from isorisk.numerals import Array
from isorisk.outcomes.context import Context
from isorisk.outcomes.fields import ALL_ROUND, Field, graded_angles, graded_radii, positions
from isorisk.outcomes.footprints import ScoredFootprint
from isorisk.outcomes.hazards.hazard import Fact, Hazard
from isorisk.outcomes.model import FARTHEST_REACH, Lethality
from isorisk.physics.blast import Blast
from isorisk.provenance import Step, cited

_ANGLES = graded_angles(0.015, 40)
_FAINTEST = 150.0  # Pa


class Overpressure(Hazard):
    def __init__(self, name: str, blast: Blast, facts: list[Fact], context: Context, downwind: float = 0.0) -> None:
        """The blast is centred `downwind` of the source."""
        self.name, self.facts = name, facts
        ladder = graded_radii(0.1, FARTHEST_REACH, 0.2)
        farthest = 1.3 * float(ladder[blast(ladder).overpressure > _FAINTEST].max(initial=1.0)) + downwind
        nearest = max(min(farthest / 3000, downwind / 20 or math.inf), farthest / 1e5)
        radii, angles = graded_radii(nearest, farthest, 0.05 if downwind else 0.01), _ANGLES if downwind else ALL_ROUND
        x, y = positions(radii, angles)
        self._wave = blast(np.hypot(x - downwind, y))
        self._pressure = pressure = Field(radii, angles, np.log(self._wave.overpressure))

        self._death = fatal = pressure.edge(math.log(harm.FATAL_OVERPRESSURE))
        context.cite("Death from blast", "purple-book")
        context.cite("Blast damage to ears, houses and equipment", "green-book")
        model = context.model("blast_harm")
        self._by_threshold = model == "purple_book"
        if not self._by_threshold:
            context.cite("Death from blast outdoors", "green-book" if model == "green_book" else "riga")
            self._death = pressure.holding(harm.death_score(model, *self._wave))
        self.footprint = ScoredFootprint(
            [self._death, fatal, pressure.edge(math.log(harm.HARMFUL_OVERPRESSURE))], _lethality
        )

    def working(self, distance: float) -> list[Step]:
        pressure, impulse = (math.exp(field.downwind(distance)) for field in self.measures().values())
        rule = f"All die above 30 kPa: {cited('purple-book')}" if self._by_threshold else "By models.blast_harm"
        return [
            Step("overpressure", pressure, "Pa", "", {}, "The blast curve"),
            Step("impulse", impulse, "Pa s", "", {}, ""),
            Step("chance of death", self._chance_at(distance), "", "", {}, rule),
        ]

    def measures(self) -> dict[str, Field]:
        return {"overpressure": self._pressure, "impulse": self._pressure.holding(np.log(self._wave.impulse))}

    def harms(self) -> dict[str, Field]:
        damage = {
            words: self._pressure.holding(harm.blast_score(name, *self._wave)) for name, words in harm.DAMAGE.items()
        }
        return {"death": self._death, **damage}

    def chances_to_draw(self, harm: str) -> tuple[float, ...]:
        return () if harm == "death" and self._by_threshold else super().chances_to_draw(harm)


def _lethality(outdoors: Array, collapsed: Array, damaged: Array) -> Lethality:
    return Lethality(
        outdoors, outdoors, np.maximum(outdoors, collapsed + (1 - collapsed) * harm.INDOOR_DEATHS * damaged)
    )
