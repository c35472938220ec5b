"""Measures that could lower the risk, and how sure the inputs are."""

from typing import Annotated, Any

from isorisk.study.schema.money import Money
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Quantity, Text
from isorisk.units import quantities as units


class Measure(Section):
    name: Text = required("A name of its own.")
    changes: dict[Text, Any] = required("The keys that differ, with a list's items by name.", min_length=1)
    cost: Money = setting(0, "Paid at the start.")
    yearly_cost: Money = setting(0, "Paid at the end of each year.")


class Appraisal(Section):
    disproportion_factor: Annotated[float, Quantity(units.NUMBER, "1", "1000")] = setting(
        10, "How many times the harm averted a measure must cost to be grossly disproportionate."
    )
    discount_rate: Annotated[float, Quantity(units.NUMBER, "0 %", "30 %")] = setting("3.5 %", "Real, per year.")
    lifetime: Annotated[float, Quantity(units.TIME, "1 yr", "200 yr")] = setting("25 yr", "Of the measures.")


class Uncertainty(Section):
    shared: dict[Text, Any] = setting({}, "Named distributions, each drawn once however often it is used.")
    failure_data_error_factor: Annotated[float, Quantity(units.NUMBER, "1", "1000")] = setting(
        1, "Of each standard leak's frequency, taken as the mean. It is drawn once for all items of a type."
    )
    runs: Annotated[float, Quantity(units.NUMBER, "10", "10000")] = setting(
        40, "The most times that the physics is worked out afresh, where its inputs are uncertain."
    )
