"""What harm costs."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import PlainValidator, model_validator

from isorisk.errors import BadValue
from isorisk.study.schema.money import Currency, Money, read_money
from isorisk.study.schema.section import Section, by_type, required, setting
from isorisk.study.schema.values import Choice, Count, Mass, Pair, Quantity, Share, Text
from isorisk.units import quantities as units

Year = Annotated[float, Quantity(units.NUMBER, "1900", "2200")]
Age = Annotated[float, Quantity(units.NUMBER, "0", "120")]
Days = Annotated[float, Quantity(units.NUMBER, "0", "30000")]
Factor = Annotated[float, Quantity(units.NUMBER, "0", "1000")]
Land = Annotated[float, Quantity(units.AREA, "0 ha", "1e4 km2")]


class LifeFromGdp(Section):
    """The output lost: GDP per head, summed over the years left, without discounting."""

    gdp_per_head: Money = required("Per year.")
    gdp_year: Year = required("The year of that figure.")
    growth: Annotated[float, Quantity(units.NUMBER, "-10 %", "15 %")] = required('Real, per year, such as "2.5 %".')
    first_year: Year = required("The first year after the death.")
    life_expectancy: Age = required("In years.")
    age: Age = required("The population's mean.")

    @model_validator(mode="after")
    def _has_years_left(self) -> Self:
        if self.age >= self.life_expectancy:
            raise BadValue("this is not below the life expectancy.", "Check the two.", ("age",))
        return self


class LifeFromWork(Section):
    lost_work_days: Days = required("Each is valued at `work_day`. The ILO counts 6000 to 7500.")


def _life(written: object) -> float | LifeFromGdp | LifeFromWork:
    if not isinstance(written, Mapping):
        return read_money(written)
    return LifeFromWork.model_validate(written) if "lost_work_days" in written else LifeFromGdp.model_validate(written)


class InjuryCost(Section):
    type: Choice[Literal["poisoning", "severe_burn", "fracture", "light_burn", "eardrum"]] = required("Which injury.")
    treatment: Money | None = setting(None, "For one person, in all.")
    lost_work_days: Days | None = setting(None, "For one person.")


class Asset(Section):
    name: Text = required("A name of its own.")
    at: Pair = required("Metres east and north of the origin.")
    value: Money = required("What it would cost to lose it all.")
    construction: Text = setting("generic", "A code such as Dz-2 or RE-1, for how it stands a blast.")
    output_per_day: Money = setting(0, "The profit lost for each day that it is out of use.")
    rebuild_days: Days = setting(0, "After a total loss. Lesser damage takes less, in proportion.")

    @model_validator(mode="after")
    def _has_both_or_neither(self) -> Self:
        if self.given("output_per_day") != self.given("rebuild_days"):
            raise BadValue("output_per_day and rebuild_days go together.", "Give both.")
        return self


class _Item(Section):
    name: Text = required("What it is.")
    scenarios: list[Text] | None = setting(
        None, "The scenarios, equipment or routes that cause it. The default is all.", min_length=1
    )


class Sum(_Item):
    type: Literal["sum"] = setting("sum", "")
    price: Money = required("For each accident, or for each of `count`.")
    count: Count = setting(1, "How many.")
    category: Choice[Literal["response", "production", "assets", "environment", "other"]] = setting(
        "other", "Where it is listed."
    )


class Property(_Item):
    type: Literal["property"]
    value: Money = required("Its book value.")
    share_lost: Share = setting(1, "Of that value.")
    index: Factor = setting(1, "For depreciation or inflation.")
    salvage: Money = setting(0, "What is left can be sold for this.")


class Farmland(_Item):
    """Area × price × (1 − retained)."""

    type: Literal["farmland"]
    area: Land = required('Such as "12 ha".')
    price_per_ha: Money = required("Of land that is lost.")
    retained: Share = setting(0, "Share of its productivity that is left.")


class Forest(_Item):
    """Destroyed: area × price × productivity. Damaged: area × price × (1 − retained)."""

    type: Literal["forest"]
    area: Land = required('Such as "12 ha".')
    price_per_ha: Money = required("For forest that is only downgraded, the fall in its price.")
    productivity: Factor = setting(1, "Of its soil, if it is destroyed.")
    retained: Share = setting(0, "Share of its productivity that is left, if it is damaged.")

    @model_validator(mode="after")
    def _is_destroyed_or_damaged(self) -> Self:
        if self.given("productivity") and self.given("retained"):
            raise BadValue("productivity is for destroyed forest, and retained for damaged.", "Give one.")
        return self


class Livestock(_Item):
    type: Literal["livestock"]
    mass: Mass = required("Live weight lost.")
    price_per_t: Money = required("Of live weight.")


class PollutedLand(_Item):
    type: Literal["polluted_land"]
    price_per_t: Money = required("For each tonne spilled.")
    mass: Mass | None = setting(None, "The default is all that the scenario releases.")
    groundwater: Choice[Literal["shallow", "interlayer", "artesian"]] = setting("shallow", "A factor of 1, 1.3 or 1.6.")


class Illness(_Item):
    """The product of its four values."""

    type: Literal["illness"]
    people: Count = required("Exposed to the pollution.")
    disease_rate: Share = required("Cases per person.")
    attributable: Share = required("Share of the cases that the pollution causes.")
    cost_per_case: Money = required("Of treatment.")


class Pension(_Item):
    type: Literal["pension"]
    per_month: Money = required("Paid to each child until 18.")
    ages: list[Age] = required("Of the children who lose a breadwinner.")


AnyItem = Sum | Property | Farmland | Forest | Livestock | PollutedLand | Illness | Pension


class Losses(Section):
    currency: Currency = required("Of every sum in the study, such as EUR.")
    value_of_life: Annotated[
        Money | LifeFromGdp | LifeFromWork,
        PlainValidator(_life, json_schema_input_type=Money | LifeFromGdp | LifeFromWork),
    ] = required("A sum, or how to work it out.")
    price_year: Year | None = setting(None, "Of your prices, for the report.")
    price_factor: Annotated[float, Quantity(units.NUMBER, "1e-3", "1e6")] | None = setting(
        None, "What one euro of the built-in prices (Latvia, 2019) is in your money. Any other currency needs it."
    )
    work_day: Money | None = setting(None, "National income per worker and calendar day. Built in: 87.79 EUR.")
    injuries: list[InjuryCost] = setting([], "Costs in place of the built-in ones.")
    items: list[Annotated[AnyItem, by_type(AnyItem, default="sum")]] = setting([], "Other losses of each accident.")

    @model_validator(mode="after")
    def _has_one_currency(self) -> Self:
        if len({injury.type for injury in self.injuries}) < len(self.injuries):
            raise BadValue("an injury is listed twice.", "Keep one.", ("injuries",))
        if self.currency != "EUR" and not self.price_factor:
            cause = f"the built-in prices of treatment and work are in EUR, not {self.currency}."
            raise BadValue(cause, f'Add "price_factor": so many {self.currency} for one euro of 2019.', ("currency",))
        return self
