"""Results as a few lines for the terminal."""

from collections.abc import Sequence
from pathlib import Path

from isorisk.cli.console import print_table, print_warnings
from isorisk.numerals import plain
from isorisk.risk.comparison import Comparison
from isorisk.risk.indices import Indices
from isorisk.risk.result import Result

_ROWS = 10


def print_indices(indices: Indices) -> None:
    rows = {
        "Potential loss of life, deaths/yr": indices.pll,
        "Highest individual risk of anyone, /yr": indices.max_individual_risk,
        "Average risk of the exposed, /yr": indices.average_individual_risk_exposed,
        "Average risk of everyone, /yr": indices.average_individual_risk_total,
        "Social cost, N^1.2": indices.social_cost_okrent,
        "Social cost, N^2": indices.social_cost_dutch,
        "Fatal accident rate, per 1e8 h": indices.far,
        "Mortality index, deaths/t": indices.mortality_index,
    }
    print_table((name, plain(value)) for name, value in rows.items() if value is not None)


def print_curve(curve: Sequence[tuple[float, float]]) -> None:
    print_table([("Deaths, or more", "Frequency, /yr"), *((plain(n, 4), plain(f)) for n, f in curve)])


def print_comparison(found: Comparison, *, in_full: bool) -> None:
    rows = [(str(row["input"]), row["before"] or "-", row["after"] or "-") for row in found.inputs[:20] if in_full]
    changes = [
        found.pll,
        *filter(None, [found.loss]),
        *[each for each in found.changes if each.is_notable and in_full][:30],
    ]
    rows += [(each.words, plain(each.before), plain(each.after)) for each in changes]
    print_table([(found.name, "Before", "After"), *rows], 54)
    if worth := found.worth:
        each = (
            "no death is averted"
            if worth.cost_per_death_averted is None
            else f"{plain(worth.cost_per_death_averted)} per death averted"
        )
        print(f"  Cost {plain(worth.cost)}; {each}. At a factor of {worth.disproportion_factor:g}: {worth.verdict}.\n")
    print_warnings(found.warnings)


def print_result(result: Result, folder: Path) -> None:
    print(f"{result.title}\n")
    if result.verdicts:
        judged = (
            (
                f"{v.measure.capitalize()} risk, {v.subject.replace('_', ' ')}",
                "-" if v.value is None else plain(v.value),
                plain(v.acceptable_up_to),
                plain(v.intolerable_above),
                v.verdict,
            )
            for v in result.verdicts
        )
        print_table([("Criterion", "Risk, /yr", "Acceptable to", "Tolerable to", "Verdict"), *judged])
    if result.indices.people_total:
        print_indices(result.indices)
    if drawn := [contour for contour in result.contours if contour.area]:
        reaches = ((plain(c.individual_risk), "over " * c.cut_off + plain(c.max_distance)) for c in drawn)
        print_table([("Contour, /yr", "Reaches, m"), *reaches])
    if result.receptors:
        receptors = sorted(result.receptors, key=lambda receptor: -receptor.individual_risk)[:_ROWS]
        print_table([("Receptor", "Risk, /yr"), *((r.name, plain(r.individual_risk)) for r in receptors)])
    scenarios = sorted(result.scenarios, key=lambda scenario: -scenario.pll)[:_ROWS]
    rows = [
        (
            s.name,
            plain(s.frequency),
            plain(s.lc50_distance),
            "-" if s.pll_share is None else f"{s.pll_share:.1%}",
        )
        for s in scenarios
    ]
    print_table([("Scenario", "Frequency, /yr", "50 % lethal to, m", "Share of PLL"), *rows])
    if max(len(result.scenarios), len(result.receptors)) > _ROWS:
        print(f"The top {_ROWS} are shown; the CSV files hold all.\n")
    if losses := result.losses:
        yearly = (
            (name.replace("_", " ").capitalize(), plain(value)) for name, value in losses.per_year.items() if value
        )
        print_table([("Expected loss", f"{losses.currency}/yr"), *yearly])
    for measure in result.measures:
        print_comparison(measure, in_full=False)
    if found := result.uncertainty:
        bands = [("PLL", found.pll), *list(found.receptors.items())[:_ROWS]]
        print_table(
            [
                ("Per year", "5 %", "Median", "Mean", "95 %"),
                *((name, *map(plain, (b.p5, b.p50, b.mean, b.p95))) for name, b in bands),
            ]
        )
        print_table(
            [
                ("Uncertain input", "Share of the spread"),
                *((each.input, f"{each.share:.0%}") for each in found.ranking[:_ROWS]),
            ],
            60,
        )
    print_warnings(result.warnings)
    print(f"Open the report: {folder / 'report.html'}")
