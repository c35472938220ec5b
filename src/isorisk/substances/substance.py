"""A substance's properties: the study's own values first, then the built-in ones."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from isorisk.errors import BadValue, quoted
from isorisk.numbers import plain
from isorisk.provenance import FROM_STUDY, Ledger, Source, source
from isorisk.substances import catalogue, library

GAS_CONSTANT = 8.314462618  # J/(mol K)
STANDARD_PRESSURE = 101325.0  # Pa

# For each property: its unit here, and how a study would state it.
_PROPERTIES = {
    "molar_mass": ("kg/mol", "71 g/mol"),
    "boiling_point": ("K", "-34 degC"),
    "liquid_density": ("kg/m3", "1420 kg/m3"),
    "latent_heat": ("J/kg", "285 kJ/kg"),
    "liquid_heat_capacity": ("J/(kg K)", "0.95 kJ/kg/K"),
    "heat_capacity_ratio": ("", "1.32"),
    "vapour_pressure": ("Pa", ""),
}


@dataclass(frozen=True)
class UsedProperty:
    name: str
    value: float
    unit: str
    temperature: float | None
    source: Source


class Substance:
    """Properties in SI units. The library is consulted only for what is asked for and not given.

    A property that nobody knows raises `BadValue`, saying what to supply. `used` lists what was read.
    """

    def __init__(
        self,
        name: str,
        given: Mapping[str, float] | None = None,
        based_on: str | None = None,
        ledger: Ledger | None = None,
    ) -> None:
        self.name = name
        self.entry = catalogue.find(based_on or name)
        self.used: dict[tuple[str, float | None], UsedProperty] = {}
        self._library_name = self.entry.cas if self.entry else based_on or name
        self._given = dict(given or {})
        self._ledger = ledger or Ledger()

    @functools.cached_property
    def _compound(self) -> library.Compound | None:
        if self.entry and self.entry.stands_for:
            self._ledger.warn(
                f"{self.entry.name} is a mixture. Its physical properties are those of {self.entry.stands_for}."
            )
        return library.compound(self._library_name)

    @property
    def known(self) -> bool:
        return bool(self.entry or self._compound)

    def gives(self, name: str) -> bool:
        return name in self._given

    @functools.cached_property
    def molar_mass(self) -> float:
        return self._constant("molar_mass")

    @functools.cached_property
    def boiling_point(self) -> float:
        """At standard pressure."""
        return self._constant("boiling_point")

    @property
    def critical_temperature(self) -> float:
        """Infinite where it is unknown."""
        return self._compound.constants.get("critical_temperature", math.inf) if self._compound else math.inf

    def liquid_density(self, temperature: float) -> float:
        return self._of_liquid("liquid_density", temperature)

    def latent_heat(self, temperature: float) -> float:
        return self._of_liquid("latent_heat", temperature)

    def liquid_heat_capacity(self, temperature: float) -> float:
        return self._of_liquid("liquid_heat_capacity", temperature)

    def heat_capacity_ratio(self, temperature: float) -> float:
        """Of the ideal gas."""
        name = "heat_capacity_ratio"
        if name in self._given:
            return self._note(name, self._given[name], None, FROM_STUDY)
        curve = self._curve("gas_heat_capacity", name)
        at_constant_pressure = float(np.interp(temperature, curve.temperatures, curve.values))
        ratio = at_constant_pressure / (at_constant_pressure - GAS_CONSTANT / self.molar_mass)
        return self._note(name, ratio, temperature, self._library_source(curve.method))

    def vapour_pressure(self, temperature: float) -> float:
        """From the library's curve or, where the study moves the boiling point, by Clausius and Clapeyron."""
        if "boiling_point" in self._given or not (self._compound and "vapour_pressure" in self._compound.curves):
            slope = self.latent_heat(self.boiling_point) * self.molar_mass / GAS_CONSTANT
            value = STANDARD_PRESSURE * math.exp(slope * (1 / self.boiling_point - 1 / temperature))
            origin = Source("Clausius-Clapeyron equation, from the boiling point and latent heat", "own")
            return self._note("vapour_pressure", value, temperature, origin)
        curve = self._liquid_curve("vapour_pressure", temperature)
        inverse, logs = -1 / np.array(curve.temperatures), np.log(curve.values)
        # Straight in these coordinates, so the curve can be carried on below its first point.
        below = min(-1 / temperature - inverse[0], 0) * (logs[1] - logs[0]) / (inverse[1] - inverse[0])
        value = math.exp(np.interp(-1 / temperature, inverse, logs) + below)
        return self._note("vapour_pressure", value, temperature, self._library_source(curve.method))

    def missing(self, name: str, example: str) -> BadValue:
        words = name.replace("_", " ")
        how = f"substances: {{{self.name}: {{{name}: {example}}}}}"
        if self.known:
            return BadValue(f"no {words} is known for {quoted(self.name)}.", f"Supply it, in the form {how}.")
        return BadValue(
            f"{quoted(self.name)} is not a known substance, and the study gives no {words} for it.",
            f"{catalogue.suggestion(self.name)} Use its CAS number, or describe it, in the form {how}.".strip(),
        )

    def _constant(self, name: str) -> float:
        if name in self._given:
            return self._note(name, self._given[name], None, FROM_STUDY)
        if not self._compound or name not in self._compound.constants:
            raise self.missing(name, _PROPERTIES[name][1])
        return self._note(name, self._compound.constants[name], None, self._library_source())

    def _curve(self, name: str, supplied_as: str) -> library.Curve:
        if not self._compound or name not in self._compound.curves:
            raise self.missing(supplied_as, _PROPERTIES[supplied_as][1])
        return self._compound.curves[name]

    def _liquid_curve(self, name: str, temperature: float) -> library.Curve:
        curve = self._curve(name, name)
        if temperature >= self.critical_temperature:
            raise BadValue(
                f"{self.name} cannot be liquid at {plain(temperature - 273.15)} degC, above its critical "
                f"temperature of {plain(self.critical_temperature - 273.15)} degC.",
                'Give the temperature at which it is stored, or use "type: gas".',
            )
        if not curve.valid[0] - 10 <= temperature <= curve.valid[1] + 10:
            self._ledger.warn(
                f"The {name.replace('_', ' ')} of {self.name} is extrapolated: its data cover "
                f"{curve.valid[0]:.0f} to {curve.valid[1]:.0f} K."
            )
        return curve

    def _of_liquid(self, name: str, temperature: float) -> float:
        if name in self._given:
            return self._note(name, self._given[name], None, FROM_STUDY)
        curve = self._liquid_curve(name, temperature)
        value = float(np.interp(temperature, curve.temperatures, curve.values))
        return self._note(name, value, temperature, self._library_source(curve.method))

    def _library_source(self, method: str = "") -> Source:
        assert self._compound
        what = f"{self._compound.name}, CAS {self._compound.cas}" + (f", method {method}" if method else "")
        return Source(f"{library.library_version()}: {what}", source("thermo").standing)

    def _note(self, name: str, value: float, temperature: float | None, origin: Source) -> float:
        rounded = None if temperature is None else round(temperature, 1)
        self.used[name, rounded] = UsedProperty(name, value, _PROPERTIES[name][0], rounded, origin)
        return value
