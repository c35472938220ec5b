"""The price of a life, an injury, and each item that a study enters."""

import math
from dataclasses import dataclass

from isorisk.provenance import Ledger, coefficients, data_rows
from isorisk.study.schema import losses as schema

_GROUNDWATER = {"shallow": 1.0, "interlayer": 1.3, "artesian": 1.6}
_HECTARE = 1e4


@dataclass(frozen=True)
class Prices:
    life: float
    treatment: dict[str, float]  # by injury
    lost_work: dict[str, float]

    @classmethod
    def of(cls, losses: schema.Losses, ledger: Ledger) -> "Prices":
        factor, own = losses.price_factor or 1.0, {each.type: each for each in losses.injuries}
        day = (
            factor * coefficients(__package__, "prices.csv")["work_day"] if losses.work_day is None else losses.work_day
        )
        treatment, lost_work = {}, {}
        for row in data_rows(__package__, "injuries.csv"):
            given = own.get(kind := row["injury"])  # type: ignore[call-overload]
            standard = factor * float(row["hospital_days"]) * float(row["rate_per_day"])
            treatment[kind] = standard if not given or given.treatment is None else float(given.treatment)
            lost_work[kind] = day * (
                float(row["lost_work_days"]) if not given or given.lost_work_days is None else given.lost_work_days
            )
        ledger.cite("Prices of treatment and lost work, and classes of damage", "riga-losses")
        if not losses.price_factor:
            ledger.default("losses.price_factor", "1: built-in prices stay those of Latvia in 2019")
        match life := losses.value_of_life:
            case schema.LifeFromGdp():
                years = range(
                    int(life.first_year), math.floor(life.first_year + life.life_expectancy - life.age + 1e-9) + 1
                )
                return cls(
                    math.fsum(life.gdp_per_head * (1 + life.growth) ** (y - life.gdp_year) for y in years),
                    treatment,
                    lost_work,
                )
            case schema.LifeFromWork():
                return cls(life.lost_work_days * day, treatment, lost_work)
        return cls(float(life), treatment, lost_work)


def item_loss(item: schema.AnyItem, released: float) -> tuple[str, float]:
    """Its category and its sum, for an accident that releases so many kilograms."""
    match item:
        case schema.Sum():
            return item.category, item.price * item.count
        case schema.Property():
            return "assets", max(item.value * item.share_lost * item.index - item.salvage, 0.0)
        case schema.Farmland():
            return "farmland", item.area / _HECTARE * item.price_per_ha * (1 - item.retained)
        case schema.Forest():
            return "forest", item.area / _HECTARE * item.price_per_ha * (
                1 - item.retained if item.retained else item.productivity
            )
        case schema.Livestock():
            return "livestock", item.mass / 1000 * item.price_per_t
        case schema.PollutedLand():
            return "environment", (item.mass or released) / 1000 * item.price_per_t * _GROUNDWATER[item.groundwater]
        case schema.Illness():
            return "illness", item.people * item.disease_rate * item.attributable * item.cost_per_case
        case schema.Pension():
            return "other", sum(12 * item.per_month * max(18 - age, 0) for age in item.ages)
