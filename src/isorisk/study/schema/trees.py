"""Fault trees and event trees, as a study writes them."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Tag, model_validator

from isorisk.errors import BadValue
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Choice, Frequency, Quantity, Share, Text
from isorisk.units import quantities as units

Period = Annotated[float, Quantity(units.TIME, "1 s", "1000 yr")]


class GateEntry(Section):
    """Give one kind of gate. An input is the name of any gate or event, here or in a file: that is a transfer."""

    and_: list[Text] | None = setting(None, "All of these occur.", alias="and", min_length=1)
    or_: list[Text] | None = setting(None, "Any of these occurs.", alias="or", min_length=1)
    at_least: Annotated[float, Quantity(units.NUMBER, "1", "1000")] | None = setting(None, "So many of `of` occur.")
    of: list[Text] | None = setting(None, "The inputs of `at_least`.", min_length=1)
    not_: Text | None = setting(None, "This does not occur.", alias="not")
    xor: list[Text] | None = setting(None, "Exactly one of these two occurs.", min_length=2, max_length=2)
    inhibit: Text | None = setting(None, "This occurs while `condition` holds.")
    condition: Text | None = setting(None, "The condition of `inhibit`.")
    priority_and: list[Text] | None = setting(None, "All of these occur, in this order.", min_length=2, max_length=20)
    order_probability: Share | None = setting(None, "The chance of that order. The default is 1/n!.")
    description: Text | None = setting(None, "Shown in the drawing.")

    @model_validator(mode="after")
    def _is_one_gate(self) -> Self:
        self.exactly_one_of("and_", "or_", "at_least", "not_", "xor", "inhibit", "priority_and")
        for first, second in (("at_least", "of"), ("inhibit", "condition")):
            if self.given(first) != self.given(second):
                raise BadValue(f"{first} and {second} go together.", "Give both.")
        if self.of and len(set(self.of)) < len(self.of):
            raise BadValue("an input is repeated.", "Give each part an event of its own.", ("of",))
        if self.at_least and self.of and not (self.at_least.is_integer() and self.at_least <= len(self.of)):
            raise BadValue("it needs a whole number, no more than its inputs.", "Correct it.", ("at_least",))
        if self.given("order_probability") and not self.priority_and:
            raise BadValue("only a priority_and has an order.", "Remove this key.", ("order_probability",))
        return self


class EventEntry(Section):
    """Give a `probability`, a `frequency`, a `house` setting, or a `failure_rate` with one of the three times."""

    probability: Share | None = setting(None, "The chance of a state, or of failing on demand.")
    frequency: Frequency | None = setting(None, "How often an initiating event happens.")
    house: bool | None = setting(None, "A switch: true or false.")
    failure_rate: Frequency | None = setting(None, 'Such as "2e-6 /h".')
    time: Period | None = setting(None, "For a part that is never repaired: how long it must work.")
    repair_time: Period | None = setting(None, "For a part whose failure is seen: its mean time down.")
    test_interval: Period | None = setting(None, "For a part whose failure is hidden: the time between proof tests.")
    description: Text | None = setting(None, "Shown in the drawing.")

    @model_validator(mode="after")
    def _has_one_value(self) -> Self:
        times = ("time", "repair_time", "test_interval")
        if self.exactly_one_of("probability", "frequency", "house", "failure_rate") == "failure_rate":
            self.exactly_one_of(*times)
        elif any(self.given(name) for name in times):
            raise BadValue("a time goes with a failure_rate.", "Remove it.")
        return self


class CommonCauseEntry(Section):
    name: Text = required("A name of its own.")
    members: list[Text] = required("Basic events of one probability, which is each one's total.")
    model: Choice[Literal["beta", "mgl", "alpha", "phi"]] = required("How failures are shared.")
    factors: list[Share] = required(
        "[β]; for mgl [β, γ, …]; for alpha and phi, those of 1, 2, … failures.", min_length=1
    )


Outcome = Annotated[
    Annotated["Question", Tag("[key]")] | Annotated[Text, Tag("[name]")],
    Discriminator(lambda written: "[key]" if isinstance(written, Mapping) else "[name]"),
]


class Question(Section):
    ask: Text = required("A gate or event, or any question if `probability` is given.")
    probability: Share | None = setting(None, "The chance of yes on this path.")
    yes: Outcome = required("The name of a sequence, or the next question.")
    no: Outcome = required("The name of a sequence, or the next question.")


class EventTreeEntry(Section):
    name: Text = required("A name of its own.")
    start: Text | None = setting(None, "The gate or event that starts it.")
    frequency: Frequency | None = setting(None, "Or else how often it starts.")
    tree: Question = required("Its first question.")

    @model_validator(mode="after")
    def _has_one_start(self) -> Self:
        if self.given("start") and self.given("frequency"):
            raise BadValue("both a start and a frequency are given.", "Keep one.")
        return self


class Trees(Section):
    gates: dict[Text, GateEntry] = setting({}, "The gates of the fault trees, by name.")
    events: dict[Text, EventEntry] = setting({}, "Basic and house events, by name.")
    common_causes: list[CommonCauseEntry] = setting([], "Groups of events that can fail together.")
    event_trees: list[EventTreeEntry] = setting([], "Event trees, whose questions may be gates.")
    files: list[Text] = setting([], "Open-PSA files to read as well, relative to the study.", max_length=200)
    mission_time: Period = setting("8760 h", "The system mission time of those files.")
    time_limit: Annotated[float, Quantity(units.TIME, "0.01 s", "7 day")] = setting("2 min", "For solving them all.")
    memory_limit_mb: Annotated[float, Quantity(units.NUMBER, "1", "100000")] = setting(2000, "Likewise, in megabytes.")
