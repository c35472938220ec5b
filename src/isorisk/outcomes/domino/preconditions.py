"""Whether an accident is a credible cause of others, and how far its fragments and boil-over reach."""

import math

import shapely

from isorisk.outcomes.scenarios import PreparedScenario
from isorisk.provenance import coefficients, data_rows
from isorisk.study.schema.equipment import Equipment
from isorisk.study.schema.study_file import StudyFile
from isorisk.substances import Substance

LIMITS = coefficients(__package__, "thresholds.csv")
_BOIL_OVER = coefficients(__package__, "boil_over.csv")


def heat_threshold(item: Equipment) -> float:
    """Loading equipment has no protected value."""
    if not item.protected or item.type in ("hose", "arm") or "tanker" in item.type:
        return LIMITS["heat"]
    return LIMITS["heat_protected_pressure_vessel" if item.type == "pressure_vessel" else "heat_protected"]


def can_explode(scenario: PreparedScenario, substance: Substance | None, study: StudyFile) -> bool:
    """Enough is released, near enough to congestion. Where none is mapped, there is taken to be some."""
    if not (release := scenario.spec.release) or not substance:
        return True
    zones = [shapely.Polygon(area.polygon) for area in study.congested_areas]
    units = [shapely.Point(item.at) for item in study.equipment if item.type == "process_vessel"]
    if zones and not shapely.dwithin(shapely.Point(scenario.spec.at), zones + units, LIMITS["congestion_within"]).any():
        return False
    source, temperature = scenario.source, getattr(release, "temperature", None) or study.site.temperature
    pressure = source.spill.liquid.saturation(temperature) if source.spill and not source.emission else math.inf
    row = next(r for r in data_rows(__package__, "least_release.csv") if pressure >= float(r["vapour_pressure_from"]))
    return source.mass >= float(row[substance.label("reactivity") or "high"])


def fragment_range(scenario: PreparedScenario, item: Equipment | None, substance: Substance | None) -> float:
    event, source = scenario.spec.event, scenario.source
    if item and item.is_vented:
        explodes = source.rate is None and not event and substance and substance.has("lower_flammable_limit")
        shape = "tank" if explodes else None
    elif source.burst or (event and event.type in ("vessel_burst", "fireball")):
        shape = (item and item.shape) or ("reactor" if item and item.type == "process_vessel" else "cylinder")
    else:
        shape = None
    ranges = {
        row["substance"]: float(row["range"])
        for row in data_rows(__package__, "fragments.csv")
        if row["shape"] == shape
    }
    return ranges.get(substance.entry.name if substance and substance.entry else "", ranges.get("", 0.0))


def boil_over_index(boiling_point: float, boiling_range: float, viscosity_cst: float) -> float:
    """
    >>> round(boil_over_index(786, 120, 2.92), 6)  # by hand: the cube root of 0.5 × 4 × 4
    2.0
    """
    return math.cbrt((1 - 393 / boiling_point) * (boiling_range / 60) ** 2 * viscosity_cst / 0.73)


def boil_over_reach(scenario: PreparedScenario, item: Equipment | None, substance: Substance | None) -> float:
    if not (scenario.spec.event and scenario.spec.event.type == "tank_fire" and substance):
        return 0.0
    index = _BOIL_OVER.get(substance.entry.name if substance.entry else "", 0.0)
    if item and (own := item.boil_over):
        index = boil_over_index(own.boiling_point, own.boiling_range, own.viscosity_cst)
    return LIMITS["boil_over_reach"] if index >= LIMITS["boil_over_index"] else 0.0
