"""Losses, in the study's currency."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OutcomeLoss:
    scenario: str
    effect: str
    weather: str
    frequency: float
    mean_injured: float
    mean_loss: float
    max_loss: float
    per_year: float


@dataclass(frozen=True)
class AssetLoss:
    name: str
    construction: str
    distance: float  # from the nearest source
    value: float
    worst_share_lost: float
    per_year: float  # with its lost production


@dataclass(frozen=True)
class ZoneLoss:
    start: float
    end: float | None
    people: float
    assets: int
    value: float
    per_year: float  # of those assets


@dataclass(frozen=True)
class LossResult:
    currency: str
    price_year: int | None
    value_of_life: float
    per_year: dict[str, float]  # by category, and the total
    injured_per_year: dict[str, float]
    exceedance: list[tuple[float, float]]  # a loss, and the frequency of that or more
    outcomes: list[OutcomeLoss]
    assets: list[AssetLoss]
    zones: list[ZoneLoss]

    @property
    def to_people(self) -> float:
        return sum(self.per_year[key] for key in ("deaths", "treatment", "lost_work", "illness"))
