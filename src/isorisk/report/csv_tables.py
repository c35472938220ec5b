"""Results as CSV files that open cleanly in a spreadsheet."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict

from isorisk.risk.result import Result, RiskGrid
from isorisk.study import Study

_UNITS = {
    "x": "m",
    "y": "m",
    "frequency": "/yr",
    "individual_risk": "/yr",
    "pll": "deaths/yr",
    "release_rate": "kg/s",
    "airborne_rate": "kg/s",
    "duration": "s",
    "released_mass": "kg",
    "distance": "m",
    "lc50_distance": "m",
    "effect_distance": "m",
    "half_width": "m",
    "area": "m2",
    "mortality_index": "deaths/t",
    "individual_hazard_index": "deaths/1e8 h",
    "far": "deaths/1e8 h",
    "average_individual_risk_total": "/yr",
    "average_individual_risk_exposed": "/yr",
    "max_individual_risk": "/yr",
}


def _cell(value: object) -> str:
    if isinstance(value, str):
        # The apostrophe stops a spreadsheet from running a formula. The quotes keep the text in one cell.
        guard = "'" if value.lstrip().startswith(("=", "+", "-", "@")) else ""
        return '"' + guard + value.replace('"', '""') + '"'
    if isinstance(value, float):
        return f"{value:.6g}" if abs(value) < 1e3 else f"{value:.10g}"
    return "" if value is None else str(value)


def csv_bytes(columns: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    header = ",".join(f"{name} ({_UNITS[name]})" if name in _UNITS else name for name in columns)
    lines = [header, *(",".join(map(_cell, row)) for row in rows), ""]
    return "\r\n".join(lines).encode("utf-8-sig")  # the mark tells Excel that it is UTF-8


def _records(items: Sequence[object], *columns: str) -> bytes:
    def value(item: object, column: str) -> object:
        return vars(item)["at"]["xy".index(column)] if column in ("x", "y") else getattr(item, column)

    return csv_bytes(columns, ([value(item, column) for column in columns] for item in items))


def _grid(grid: RiskGrid) -> bytes:
    x = [f"{value:.10g}" for value in grid.x]
    rows = (
        "".join(f"{east},{north:.10g},{risk:.4g}\r\n" for east, risk in zip(x, row.tolist(), strict=True))
        for north, row in zip(grid.y.tolist(), grid.individual_risk, strict=True)
    )
    return csv_bytes(["x", "y", "individual_risk"], []) + b"".join(row.encode() for row in rows)


_TABLES: dict[str, Callable[[Result], bytes]] = {
    "scenarios.csv": lambda result: _records(
        result.scenarios,
        *(
            "name",
            "x",
            "y",
            "substance",
            "frequency",
            "flow",
            "release_rate",
            "airborne_rate",
            "flash_fraction",
        ),
        *("duration", "released_mass", "lc50_distance", "effect_distance", "pll", "pll_share", "max_deaths"),
        *("mortality_index", "individual_hazard_index"),
    ),
    "outcomes.csv": lambda result: _records(
        result.outcomes,
        *("scenario", "effect", "weather", "frequency", "lc50_distance", "effect_distance", "mean_deaths"),
        *("max_deaths", "pll"),
    ),
    "receptors.csv": lambda result: _records(
        result.receptors, "name", "x", "y", "individual_risk", "individual_hazard_index"
    ),
    "buildings.csv": lambda result: _records(result.buildings, "name", "people", "pll", "max_deaths"),
    "basic_events.csv": lambda result: _records(
        result.basic_events, "name", "value", "is_frequency", "pll", "pll_share"
    ),
    "fn.csv": lambda result: csv_bytes(["deaths_or_more", "frequency"], result.societal.fn),
    "fn_buildings.csv": lambda result: csv_bytes(
        ["building", "deaths_or_more", "frequency"],
        ((building.name, *point) for building in result.buildings for point in building.fn),
    ),
    "indices.csv": lambda result: csv_bytes(
        ["index", "value", "unit"],
        ((k, v, _UNITS.get(k)) for k, v in asdict(result.indices).items() if not isinstance(v, tuple)),
    ),
    "profiles.csv": lambda result: csv_bytes(
        ["profile", "distance", "individual_risk"],
        ((p.name, *point) for p in result.profiles for point in zip(p.distance, p.individual_risk, strict=True)),
    ),
    "risk_grid.csv": lambda result: _grid(result.grid),
}


def table_names(study: Study) -> list[str]:
    absent = ["buildings"] * (not study.spec.buildings) + ["basic_events"] * (not study.spec.given("trees"))
    return [name for name in _TABLES if not any(word in name for word in absent)]


def csv_tables(result: Result) -> dict[str, bytes]:
    return {name: _TABLES[name](result) for name in table_names(result.study)}
