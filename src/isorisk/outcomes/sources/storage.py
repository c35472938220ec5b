"""The state of a vessel's contents, from whatever the study says of them."""

from dataclasses import dataclass

from isorisk.errors import BadValue
from isorisk.numerals import plain
from isorisk.outcomes.context import Context
from isorisk.study.schema.releases import Stored
from isorisk.substances import Substance

_SATURATED = 0.95  # of the vapour pressure: close enough for rounded figures


@dataclass(frozen=True)
class Contents:
    is_liquid: bool
    temperature: float
    pressure: float


def celsius(temperature: float) -> str:
    return f"{plain(temperature - 273.15)} degC"


def contents(release: Stored, phase: str | None, substance: Substance, context: Context) -> Contents:
    air = context.air
    pressure = release.pressure.absolute(air.pressure) if release.pressure else None
    temperature = release.temperature or air.temperature
    if phase is None:
        phase = _find_phase(release, temperature, pressure, substance)
        context.assume("release.phase", phase)
    if phase == "gas":
        if pressure is None:
            raise BadValue("a gas needs its pressure.", 'Add it, like "5.3 barg".', ("release", "pressure"))
        if pressure <= air.pressure:
            cause = f"nothing flows out against the air's {plain(air.pressure / 1e5, 4)} bara."
            raise BadValue(cause, "Check whether the pressure is gauge or absolute.", ("release", "pressure"))
        if saturation_of(substance, temperature) < _SATURATED * pressure:
            context.warn(f"At this pressure and temperature {substance.name} is a liquid, which would escape faster.")
        if pressure > 1e7:
            context.warn("Above 100 bar a real gas departs from the ideal one that is assumed.")
    else:
        if release.temperature is None:
            temperature = _liquid_temperature(pressure, substance, context)
        # A liquid described only by its density and a stated airborne share needs no vapour pressure.
        saturation = substance.vapour_pressure(temperature) if substance.has_liquid_data or not pressure else 0.0
        if pressure is None:
            pressure = max(saturation, air.pressure)
            context.assume("release.pressure", f"{plain(pressure / 1e5)} bara")
        elif pressure < _SATURATED * saturation:
            context.warn("The pressure is below the liquid's vapour pressure, so it would boil in the vessel.")
    if release.temperature is None:
        context.assume("release.temperature", celsius(temperature))
    return Contents(phase == "liquid", temperature, pressure)


def saturation_of(substance: Substance, temperature: float) -> float:
    """The vapour pressure, or infinity where there can be no liquid or nothing is known of it."""
    can_condense = substance.has_liquid_data and temperature < substance.critical_temperature
    return substance.vapour_pressure(temperature) if can_condense else float("inf")


def is_saturated(state: Contents, substance: Substance) -> bool:
    return state.pressure >= _SATURATED * saturation_of(substance, state.temperature)


def _find_phase(release: Stored, temperature: float, pressure: float | None, substance: Substance) -> str:
    if substance.entry and substance.entry.name == "LNG":
        return "liquid"
    if not substance.has_liquid_data:
        return "liquid" if substance.has("liquid_density") else "gas"
    if temperature >= substance.critical_temperature:
        return "gas"
    if pressure is None or pressure >= _SATURATED * substance.vapour_pressure(temperature):
        return "liquid"
    if release.temperature:
        return "gas"
    key = "phase" if "phase" in release.allowed_keys() else "type"
    raise BadValue(
        f"at this pressure {substance.name} could be a gas at the air's temperature, or a chilled liquid.",
        f'Add "{key}: gas" or "{key}: liquid".',
        ("release", "pressure"),
    )


def _liquid_temperature(pressure: float | None, substance: Substance, context: Context) -> float:
    """The air's, unless the liquid could not exist at that."""
    air = context.air
    if not substance.has_liquid_data:
        return air.temperature
    saturation = saturation_of(substance, air.temperature)
    if air.temperature >= substance.critical_temperature or (pressure and pressure < _SATURATED * saturation):
        return substance.saturation_temperature(pressure or air.pressure)
    return air.temperature
