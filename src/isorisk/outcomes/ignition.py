"""The chances that a flammable release is lit, and how it then burns."""

from dataclasses import dataclass

from isorisk.outcomes.context import Context
from isorisk.outcomes.sources.term import SourceTerm
from isorisk.provenance import data_rows


@dataclass(frozen=True)
class Chances:
    immediate: float
    delayed: float  # if not lit at once, and a flammable cloud forms
    explosion: float  # if a cloud is lit
    fireball: float  # if a bursting vessel is lit at once


def ignition_chances(source: SourceTerm, reactivity: str, is_toxic: bool, context: Context) -> Chances:
    given = context.scenario.ignition
    context.cite("Chances of ignition", "purple-book")
    toxic_only = is_toxic and reactivity == "low"
    immediate, delayed = given.immediate, given.delayed
    if toxic_only and None in (immediate, delayed):
        context.cite("A toxic substance that is hard to ignite", "purple-book-recalled")
    if immediate is None:
        immediate = 0.0 if toxic_only else _direct(source, reactivity, context)
        context.assume("ignition.immediate", f"{immediate:g}")
    if delayed is None:
        delayed = 0.0 if toxic_only else 1.0
        context.assume("ignition.delayed", "0" if toxic_only else "1: every flammable cloud is lit, at its largest")
    lit = immediate > 0 or delayed > 0
    explosion = context.value(given, "ignition", "explosion") if lit else 0.0
    return Chances(
        immediate, delayed, explosion, context.value(given, "ignition", "fireball") if source.burst and lit else 0.0
    )


def _direct(source: SourceTerm, reactivity: str, context: Context) -> float:
    liquid = source.spill.liquid if source.spill else None
    # What boils in the open counts as a gas, even if it is stored as a liquid.
    stays_liquid = (
        liquid is not None
        and liquid.boils_at(context.air.pressure) > context.air.temperature
        and not source.flash_fraction
    )
    column = "liquid" if stays_liquid else "gas_low" if reactivity == "low" else "gas"
    size, limit = (source.rate, "rate_up_to") if source.rate else (source.mass, "mass_up_to")
    rows = data_rows("isorisk.frequency", "direct_ignition.csv")
    return next(float(row[column]) for row in rows if size < float(row[limit]))
