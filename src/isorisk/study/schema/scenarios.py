"""Scenarios and their frequencies."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import PlainValidator

from isorisk.study.schema.releases import Release
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import FREQUENCY, Count, Frequency, Pair, Quantity, Text
from isorisk.units import quantities as units


class Part(Section):
    name: Text = setting("Part", "What fails.")
    count: Count = setting(1, "How many there are.")
    frequency: Frequency = required('How often one of them fails, such as "1e-5 /yr".')


class PartsCount(Section):
    parts: list[Part] = required("The parts whose failure causes the release.", min_length=1)


class LognormalFrequency(Section):
    median: Frequency = required('The median, such as "5e-4 /yr".')
    error_factor: Annotated[float, Quantity(units.NUMBER, "1", "1000")] = required(
        "The 95th percentile over the median. The distribution's mean is used."
    )


AnyFrequency = float | PartsCount | LognormalFrequency


def _frequency(written: object) -> AnyFrequency:
    if not isinstance(written, Mapping):
        return FREQUENCY.read(written)
    if written.keys() & LognormalFrequency.model_fields.keys():
        return LognormalFrequency.model_validate(written)
    return PartsCount.model_validate(written)


class Scenario(Section):
    name: Text = required("A name of its own.")
    at: Pair = setting([0, 0], "Where it happens: metres east and north of the origin.")
    substance: Text = required('A name such as "chlorine", a CAS number, or an entry under substances.')
    release: Release = required("How the substance escapes.")
    frequency: Annotated[
        AnyFrequency,
        PlainValidator(_frequency, json_schema_input_type=Frequency | PartsCount | LognormalFrequency),
    ] = required('How often it happens: a value such as "1e-5 /yr", a count of parts, or a lognormal estimate.')
    hazard_hours: Annotated[float, Quantity(units.TIME_PER_YEAR, "0.01 h/yr", "8784 h/yr")] = setting(
        "8760 h/yr",
        "Time for which the hazard is there. Only the individual hazard index uses it: the frequency is not scaled.",
    )
