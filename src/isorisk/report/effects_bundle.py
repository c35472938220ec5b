"""The files that `effects` and `validate` write."""

import json
from collections.abc import Iterator
from itertools import groupby

import shapely
from shapely import affinity

from isorisk.effects.result import UNITS, Effect, Effects, ScenarioEffects, Zone
from isorisk.records import plain_data
from isorisk.report.csv_tables import csv_bytes
from isorisk.report.geojson import feature_collection
from isorisk.report.page import render
from isorisk.report.zone_plots import agreement_plot, zone_plot
from isorisk.validation.scores import Validation

_MOST_SCENARIOS = 20


def _zones(result: Effects) -> Iterator[tuple[ScenarioEffects, Effect, Zone]]:
    return ((s, effect, zone) for s in result.scenarios for effect in s.effects for zone in effect.zones)


def _placed(shape: shapely.Geometry, at: tuple[float, float], wind_from_deg: float) -> shapely.Geometry:
    return affinity.translate(affinity.rotate(shape, 270 - wind_from_deg, origin=(0, 0)), *at)


def effects_files(result: Effects) -> dict[str, bytes]:
    shapes = (
        (
            _placed(zone.shape, effect.at, result.wind_from_deg),
            {"scenario": scenario.name, "effect": effect.effect, "weather": effect.weather, **plain_data(zone)},
        )
        for scenario, effect, zone in _zones(result)
    )
    rows = (
        (s.name, effect.effect, effect.weather, z.name, z.quantity, z.value, z.unit, z.distance, z.half_width, z.area)
        for s, effect, z in _zones(result)
    )
    columns = ["scenario", "effect", "weather", "name", "quantity", "value", "unit", "distance", "half_width", "area"]
    return {
        "effects.html": _page(result),
        "effects.json": json.dumps(result.to_dict(), allow_nan=False).encode(),
        "zones.csv": csv_bytes(columns, rows),
        "zones.geojson": feature_collection(shapes, result.study.spec.site.earth),
    }


def _page(result: Effects) -> bytes:
    sections = []
    for number, scenario in enumerate(result.scenarios[:_MOST_SCENARIOS]):
        groups = [list(effects) for _, effects in groupby(scenario.effects, lambda effect: effect.effect)]
        sections.append((scenario, [(group, zone_plot(group, f"{number}-{group[0].effect}")) for group in groups]))
    return render("effects.html", result=result, study=result.study, sections=sections, units=UNITS)


def validation_files(result: Validation) -> dict[str, bytes]:
    scored = [family for family in result.families.values() if family.count]
    return {
        "validation.html": render("validation.html", result=result, plot=agreement_plot(scored) if scored else ""),
        "validation.json": json.dumps(plain_data(result), allow_nan=False).encode(),
    }
