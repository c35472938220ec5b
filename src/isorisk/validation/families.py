"""Each family of trials: its columns, and how its measurements are predicted."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isorisk.errors import BadValue
from isorisk.numerals import Array
from isorisk.outcomes import fires
from isorisk.outcomes.dispersion import Dispersion
from isorisk.physics.cloud import IntegralCloud
from isorisk.physics.discharge import circle_area
from isorisk.physics.radiation import Fire
from isorisk.substances import catalogue
from isorisk.validation.trials import Row, Setup, as_study

_LOWEST_SENSOR = 1.0  # m, where a measurement is the highest on its arc and has no height
_TYPICAL_DURATION = "3 min"  # of a field release

Models = Mapping[str, Any]
_WEATHER = (
    *("wind_speed_m_s", "wind_height_m", "obukhov_length_m", "roughness_m", "air_temperature_K", "air_pressure_Pa"),
    *("relative_humidity_frac", "convective_mixing_height_m", "mechanical_mixing_height_m"),
)


@dataclass(frozen=True)
class Family:
    title: str
    measured: str  # the observations' column
    unit: str
    predict: Callable[[Row, Sequence[Row], Models], Array]
    trial_numbers: tuple[str, ...]
    observation_numbers: tuple[str, ...]


def _concentrations(setup: Setup, rows: Sequence[Row], field: str) -> Array:
    clouds = Dispersion(setup.source(), setup.weather, setup.context).clouds(toxic=False)
    predicted = np.zeros(len(rows))
    for i, row in enumerate(rows):
        x, averaging = np.array([row["distance_m"]]), row.get("averaging_time_s", 1.0)
        for cloud in clouds:
            if isinstance(cloud, IntegralCloud):
                height = row.get("height_m", max(_LOWEST_SENSOR, np.interp(x[0], cloud.path["x"], cloud.path["z"])))
                exposure = cloud.exposure(x, 0 * x, averaging, z=height)
            else:
                exposure = cloud.exposure(x, 0 * x, averaging)
            # A sampler that runs for longer than the cloud takes to pass averages it with clean air.
            predicted[i] += getattr(exposure, field)[0] * min(exposure.duration[0] / averaging, 1)
    return predicted


def _steady_release(trial: Row) -> dict[str, Any]:
    if "wind_speed_m_s" not in trial.values:
        raise BadValue("it has no weather")
    return {
        "rate": f"{trial['release_rate_kg_s']} kg/s",
        "duration": trial.written("duration_s", "s") or _TYPICAL_DURATION,
        "height": trial.written("release_height_m", "m"),
    }


def _passive(trial: Row, rows: Sequence[Row], models: Models) -> Array:
    scenario = {"substance": trial["substance"], "release": {"type": "continuous", **_steady_release(trial)}}
    return _concentrations(as_study(trial, scenario, models), rows, "concentration")


def _dense(trial: Row, rows: Sequence[Row], models: Models) -> Array:
    kind, diameter = trial["source_type"], trial.get("source_diameter_m")
    release = _steady_release(trial) | {"temperature": trial.written("source_temperature_K", "K")}
    own: dict[str, Any] = (
        {} if catalogue.find(trial["substance"]) else {"molar_mass": f"{trial['molar_mass_kg_mol']} kg/mol"}
    )
    if "two_phase" in kind:
        release |= {
            "type": "liquid",
            "pressure": trial.written("storage_pressure_Pa", "Pa abs"),
            "direction": "down" if "down" in kind else "up" if "up" in kind or "vertical" in kind else "horizontal",
        }
        if not release["temperature"] and "liquid_fraction_after_flash" in trial.values:
            release["temperature"] = f"{_temperature_that_flashes(trial, release, models)} K"
    else:
        release |= {"type": "continuous", "area": diameter and f"{circle_area(diameter)} m2"}
        own |= {"heat_capacity_ratio": 1.3} if own else {}
    setup = as_study(trial, {"substance": trial["substance"], "release": release}, models, own)
    return _concentrations(setup, rows, "mole_fraction")


def _temperature_that_flashes(trial: Row, release: dict[str, Any], models: Models) -> float:
    setup = as_study(trial, {"substance": trial["substance"], "release": release}, models)
    boiling = setup.substance.saturation_temperature(setup.context.air.pressure)
    per_kelvin = setup.substance.liquid_heat_capacity(boiling) / setup.substance.latent_heat(boiling)
    return boiling + (1 - trial["liquid_fraction_after_flash"]) / per_kelvin


def _fluxes(fire: Fire, rows: Sequence[Row], points: Array, turn: Array) -> Array:
    """`turn` takes the trial's axes to the model's. A radiometer with no stated facing faces the fire."""
    predicted = fire.flux(points @ turn.T)
    normals = np.array([[row.get(f"normal_{axis}", 0.0) for axis in "xyz"] for row in rows])
    return np.where(normals.any(axis=1), fire.flux(points @ turn.T, normals @ turn.T), predicted)


def _pool_fire(trial: Row, rows: Sequence[Row], models: Models) -> Array:
    event = {"type": "pool_fire", "diameter": f"{trial['pool_diameter_m']} m"}
    own = {"burning_rate": trial.written("burning_rate_kg_m2_s", "kg/m2/s")}
    setup = as_study(trial, {"substance": trial["fuel"], "event": event}, models, own)
    fuel, atmosphere = fires.pool_fuel(setup.substance, setup.context), setup.context.atmosphere(setup.weather)
    flame = fires.pool_fire_flame(fuel, trial["pool_diameter_m"], 0.0, atmosphere, setup.context)
    points = np.array([[row["x_east_m"], row["y_north_m"], row["z_m"]] for row in rows])
    # With the wind's direction unknown, the mean over all directions.
    directions = np.radians([trial["wind_from_deg"]] if "wind_from_deg" in trial.values else range(0, 360, 30))
    turns = [
        np.array([[-s, -c, 0], [c, -s, 0], [0, 0, 1]])
        for s, c in zip(np.sin(directions), np.cos(directions), strict=True)
    ]
    return np.mean([_fluxes(flame, rows, points, turn) for turn in turns], axis=0)


def _jet_fire(trial: Row, rows: Sequence[Row], models: Models) -> Array:
    release = {
        "type": "gas",
        "hole": trial.written("hole_diameter_m", "m"),
        "rate": trial.written("release_rate_kg_s", "kg/s"),
        "pressure": f"{trial['pressure_gauge_Pa']} Pa gauge",
        "temperature": trial.written("gas_temperature_K", "K"),
        "height": trial.written("release_height_m", "m"),
    }
    setup = as_study(trial, {"substance": trial["fuel"], "release": release}, models)
    wind, angle = (
        setup.context.atmosphere(setup.weather).wind(10.0),
        -math.radians(trial.get("wind_to_jet_angle_deg", 0)),
    )
    flame = fires.jet_flame(setup.source(), fires.Flammability.of(setup.substance), wind, setup.context, angle)
    points = np.array([[row["x_m"], row["y_m"], flame.base[2] + row["dz_m"]] for row in rows])
    return _fluxes(flame, rows, points, np.eye(3))


def _fireball(trial: Row, rows: Sequence[Row], models: Models) -> Array:
    """A time history. The ball is taken to be lit one sampling step before the record's first reading."""
    mass = trial["fuel_mass_kg"]
    setup = as_study(trial, {"substance": trial["fuel"], "event": {"type": "fireball", "mass": f"{mass} kg"}}, models)
    ball = fires.fireball_of(
        mass, setup.substance.hazard("heat_of_combustion"), trial.get("burst_pressure_Pa"), setup.context
    )
    times = np.unique([row["time_s"] for row in rows])
    lit = max(times[0] - np.diff(times).min(initial=times[0]), 0.0)
    fluxes = [ball.flux(np.array(row["distance_m"]), row.get("height_m", 0.0)) for row in rows]
    return np.array(fluxes) * [row["time_s"] - lit <= ball.duration for row in rows]


_ARC = ("distance_m", "height_m", "averaging_time_s")
_NORMAL = ("normal_x", "normal_y", "normal_z")
_RELEASE = (*_WEATHER, "release_rate_kg_s", "release_height_m", "duration_s")
_DENSE = (
    *_RELEASE,
    "molar_mass_kg_mol",
    "source_diameter_m",
    "source_temperature_K",
    "storage_pressure_Pa",
    "liquid_fraction_after_flash",
)
_JET = (*_RELEASE, "hole_diameter_m", "pressure_gauge_Pa", "gas_temperature_K", "wind_to_jet_angle_deg")
_POOL = (*_WEATHER, "pool_diameter_m", "burning_rate_kg_m2_s", "wind_from_deg")
FAMILIES = {
    "passive": Family("Passive gas", "arc_max_kg_m3", "kg/m3", _passive, _RELEASE, _ARC),
    "dense": Family("Dense gas", "arc_max_mol_frac", "mol/mol", _dense, _DENSE, _ARC),
    "dense_partial": Family("Dense gas, incomplete inputs", "arc_max_mol_frac", "mol/mol", _dense, _DENSE, _ARC),
    "pool_fire": Family(
        "Pool fires", "heat_flux_W_m2", "W/m2", _pool_fire, _POOL, ("x_east_m", "y_north_m", "z_m", *_NORMAL)
    ),
    "jet_fire": Family("Jet fires", "heat_flux_W_m2", "W/m2", _jet_fire, _JET, ("x_m", "y_m", "dz_m", *_NORMAL)),
    "fireball": Family(
        "Fireballs",
        "heat_flux_W_m2",
        "W/m2",
        _fireball,
        (*_WEATHER, "fuel_mass_kg", "burst_pressure_Pa"),
        ("distance_m", "height_m", "time_s"),
    ),
}
