"""Standard leaks of equipment: the built-in sets, or a user's own table."""

import math
from dataclasses import dataclass
from pathlib import Path

from isorisk.errors import Problem, Problems, choose_from, quoted
from isorisk.provenance import Source, data_rows, source
from isorisk.tables import Column, Table, read_table
from isorisk.units.quantities import LENGTH, NUMBER

SETS = ("purple_book", "order_404")
FORMS = ("whole", "ten_minutes", "hole", "bore", "tenth_of_bore", "surface_fire")
BASES = ("year", "metre_year", "hour")

_COLUMNS = (
    *(Column(name) for name in ("equipment", "leak", "form", "per")),
    Column("frequency", NUMBER, least=0, most=1e3),
    *(
        Column(name, LENGTH, required=False, blank_allowed=True, least=0, most=10)
        for name in ("hole", "bore_from", "bore_below")
    ),
)


@dataclass(frozen=True)
class StandardLeak:
    equipment: str
    name: str
    form: str
    frequency: float
    per: str
    hole: float  # m; NaN unless the form is a hole
    bores: tuple[float, float]  # from, and below; NaN where open
    source: Source

    def fits(self, bore: float | None) -> bool:
        return bore is None or not (bore < self.bores[0] - 1e-9 or bore >= self.bores[1] - 1e-9)


def built_in(name: str) -> list[StandardLeak]:
    leaks = []
    for row in data_rows(__package__, "failure_frequencies.csv"):
        if row["set"] == name:
            hole, low, high = (float(row[key] or "nan") / 1000 for key in ("hole_mm", "bore_from_mm", "bore_below_mm"))
            leaks.append(
                StandardLeak(
                    row["equipment"],
                    row["leak"],
                    row["form"],
                    float(row["frequency"]),
                    row["per"],
                    hole,
                    (low, high),
                    source(row["source"]),
                )
            )
    return leaks


def from_table(path: Path, kinds: tuple[str, ...]) -> tuple[list[StandardLeak], Table]:
    table, leaks, problems = read_table(path, _COLUMNS), [], Problems()
    for i, line in enumerate(table.lines):
        words = {
            key: "_".join(table.texts[key][i].casefold().replace("-", " ").split())
            for key in ("equipment", "form", "per")
        }
        for key, known in (("equipment", kinds), ("form", FORMS), ("per", BASES)):
            if words[key] not in known:
                problems.append(
                    Problem(
                        f"{quoted(table.texts[key][i])} is not a choice here.",
                        choose_from(words[key], known),
                        table.file,
                        line,
                        f'column "{key}"',
                    )
                )
        hole, low, high = (
            float(table.numbers[key][i]) if key in table.numbers else math.nan
            for key in ("hole", "bore_from", "bore_below")
        )
        if words["form"] == "hole" and not hole >= 1e-4:
            problems.append(
                Problem(
                    "this hole has no size, or is under 0.1 mm.",
                    'Give it in a column such as "hole (mm)".',
                    table.file,
                    line,
                )
            )
        frequency, origin = float(table.numbers["frequency"][i]), Source(path.name, "study")
        leaks.append(
            StandardLeak(
                words["equipment"],
                table.texts["leak"][i],
                words["form"],
                frequency,
                words["per"],
                hole,
                (low, high),
                origin,
            )
        )
    problems.raise_if_any()
    return leaks, table
