"""A substance's properties: the study's own values first, then the built-in ones."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from isorisk.errors import BadValue, quoted
from isorisk.numerals import Array, plain
from isorisk.provenance import FROM_STUDY, Ledger, Source, source
from isorisk.substances import catalogue, library

GAS_CONSTANT = 8.314462618  # J/(mol K)
STANDARD_PRESSURE = 101325.0  # Pa
_Value = TypeVar("_Value", float, str)

# For each property: its unit here, and how a study would state it.
_PROPERTIES = {
    "molar_mass": ("kg/mol", "... g/mol"),
    "boiling_point": ("K", "... degC"),
    "liquid_density": ("kg/m3", "... kg/m3"),
    "latent_heat": ("J/kg", "... kJ/kg"),
    "liquid_heat_capacity": ("J/(kg K)", "... kJ/kg/K"),
    "heat_capacity_ratio": ("", "..."),
    "vapour_pressure": ("Pa", ""),
    "critical_pressure": ("Pa", "... MPa"),
    "lower_flammable_limit": ("mol/mol", "... %"),
    "upper_flammable_limit": ("mol/mol", "... %"),
    "heat_of_combustion": ("J/kg", "... MJ/kg"),
    "burning_rate": ("kg/(m2 s)", "... kg/m2/s"),
    "emissive_power": ("W/m2", "... kW/m2"),
    "autoignition_temperature": ("K", "... degC"),
    "reactivity": ("", "medium"),
    "flame": ("", ""),
}


@dataclass(frozen=True)
class UsedProperty:
    name: str
    value: float | str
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
        given: Mapping[str, Any] | None = None,
        based_on: str | None = None,
        ledger: Ledger | None = None,
    ) -> None:
        self.name = name
        self.entry = catalogue.find(based_on or name)
        self.used: dict[tuple[str, float | None], UsedProperty] = {}
        self._library_name = self.entry.cas if self.entry else based_on or name
        self._given = dict(given or {})
        self._curated = catalogue.hazard_data(self.entry.name) if self.entry else {}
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

    def has(self, name: str) -> bool:
        """Whether the study or the curated data give a value. The library is not asked."""
        return name in self._given or name in self._curated

    def hazard(self, name: str) -> float:
        """A hazard value: the study's or a curated one, never the library's estimate."""
        if name in self._given:
            return self._note(name, float(self._given[name]), None, FROM_STUDY)
        if name not in self._curated:
            raise self.missing(name, _PROPERTIES[name][1])
        return self._note(name, float(self._curated[name]["value"]), None, source(self._curated[name]["source"]))

    def label(self, name: str) -> str | None:
        """A hazard class, such as the reactivity."""
        if name in self._given:
            return self._note(name, str(self._given[name]), None, FROM_STUDY)
        row = self._curated.get(name)
        return self._note(name, row["value"], None, source(row["source"])) if row else None

    def burning_rate(self, temperature: float) -> float:
        """Of a large pool: given, curated, or else from the heats of combustion and vaporisation."""
        if self.has("burning_rate"):
            return self.hazard("burning_rate")
        warming = max(self.boiling_point - temperature, 0.0)
        needed = self.latent_heat(self.boiling_point)
        needed += warming * self.liquid_heat_capacity(temperature + warming / 2) if warming else 0.0
        return self._note("burning_rate", 1e-3 * self.hazard("heat_of_combustion") / needed, None, source("burgess"))

    @property
    def oxygen_demand(self) -> float:
        """Moles of O2 that burn one mole: from the formula or, failing that, at 419 kJ per mole of oxygen."""
        constants = self._compound.constants if self._compound and "molar_mass" not in self._given else {}
        per_atom = {"C": 1, "S": 1, "P": 1.25, "H": 0.25, "O": -0.5, "F": -0.25, "Cl": -0.25, "Br": -0.25}
        demand = sum(share * constants.get(f"atoms_{element}", 0) for element, share in per_atom.items())
        return demand if demand > 0 else self.hazard("heat_of_combustion") * self.molar_mass / 419e3

    @property
    def has_liquid_data(self) -> bool:
        return self.has("boiling_point") or bool(self._compound and "vapour_pressure" in self._compound.curves)

    def sublimes_at(self, pressure: float) -> bool:
        return bool(self._compound and self._compound.constants.get("triple_pressure", 0) > pressure)

    def saturation_temperature(self, pressure: float) -> float:
        """At which the vapour pressure is `pressure`, or just under the critical temperature."""
        low, high = 0.4 * self.boiling_point, min(0.998 * self.critical_temperature, 2.5 * self.boiling_point)
        for _ in range(40):
            middle = (low + high) / 2
            low, high = (middle, high) if self._saturation(middle) < pressure else (low, middle)
        return low

    @functools.cached_property
    def molar_mass(self) -> float:
        return self._constant("molar_mass")

    @functools.cached_property
    def boiling_point(self) -> float:
        """At standard pressure."""
        return self._constant("boiling_point")

    @property
    def critical_pressure(self) -> float:
        return self._constant("critical_pressure")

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
        if self._vapour_curve:
            origin = self._library_source(self._liquid_curve("vapour_pressure", temperature).method)
        else:
            origin = Source("Clausius-Clapeyron equation, from the boiling point and latent heat", "own")
        return self._note("vapour_pressure", self._saturation(temperature), temperature, origin)

    @functools.cached_property
    def _vapour_curve(self) -> tuple[Array, Array] | None:
        """-1/T and ln p, in which it is nearly straight. Not used where the study moves the boiling point."""
        if "boiling_point" in self._given or not self._compound or "vapour_pressure" not in self._compound.curves:
            return None
        curve = self._compound.curves["vapour_pressure"]
        return -1 / np.array(curve.temperatures), np.log(curve.values)

    def _saturation(self, temperature: float) -> float:
        if not self._vapour_curve:
            slope = self.latent_heat(self.boiling_point) * self.molar_mass / GAS_CONSTANT
            return STANDARD_PRESSURE * math.exp(min(slope * (1 / self.boiling_point - 1 / temperature), 50))
        inverse, logs = self._vapour_curve
        below = min(-1 / temperature - inverse[0], 0) * (logs[1] - logs[0]) / (inverse[1] - inverse[0])
        return math.exp(np.interp(-1 / temperature, inverse, logs) + below)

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
        if self.has(name):
            return self.hazard(name)
        curve = self._liquid_curve(name, temperature)
        value = float(np.interp(temperature, curve.temperatures, curve.values))
        return self._note(name, value, temperature, self._library_source(curve.method))

    def _library_source(self, method: str = "") -> Source:
        assert self._compound
        what = f"{self._compound.name}, CAS {self._compound.cas}" + (f", method {method}" if method else "")
        return Source(f"{library.library_version()}: {what}", source("thermo").standing)

    def _note(self, name: str, value: _Value, temperature: float | None, origin: Source) -> _Value:
        rounded = None if temperature is None else round(temperature, 1)
        self.used[name, rounded] = UsedProperty(name, value, _PROPERTIES[name][0], rounded, origin)
        return value
