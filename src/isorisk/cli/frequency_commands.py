"""The commands that work on frequencies alone: tree and rate."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from isorisk.cli.console import AsJson, print_json, print_table, print_warnings, refusing_bad_input, showing_progress
from isorisk.errors import BadValue, InputError, Problem, Problems

if TYPE_CHECKING:
    from isorisk.frequency.trees.analysis import TreeAnalysis
    from isorisk.frequency.trees.logic import Logic

_ROWS = 15


def tree(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Open-PSA files, read together, or one study.")
    ],
    count: Annotated[bool, typer.Option("--count", help="Count the minimal cut sets.")] = False,
    listed: Annotated[int, typer.Option("--list", metavar="N", min=0, max=100_000, help="List the N likeliest.")] = 0,
    importance: Annotated[bool, typer.Option("--importance", help="Rank the basic events.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Write drawings, a page and Open-PSA XML.")
    ] = None,
    mission_time: Annotated[str | None, typer.Option(help='For Open-PSA files. Default: "8760 h".')] = None,
    time_limit: Annotated[str | None, typer.Option(help='Default: "2 min".')] = None,
    memory_limit_mb: Annotated[int | None, typer.Option(min=1, max=100_000, help="Default: 2000.")] = None,
    as_json: AsJson = False,
) -> None:
    """Solve fault trees and event trees exactly."""
    from isorisk.files import OutputFolder
    from isorisk.frequency.trees.analysis import Wanted, analyse
    from isorisk.frequency.trees.diagram import Budget

    with refusing_bad_input(as_json), showing_progress(as_json) as progress:
        logic, megabytes, seconds = _read_trees(files, _seconds("--mission-time", mission_time))
        if not logic.gates and not logic.event_trees:
            raise InputError(Problem("there is no gate or event tree here.", "Add one.", str(files[0])))
        budget = Budget(memory_limit_mb or megabytes, _seconds("--time-limit", time_limit) or seconds)
        result = analyse(logic, Wanted(count, listed, importance or bool(output), bool(output)), budget, progress)
        if output:
            from isorisk.report.tree_bundle import tree_files

            OutputFolder(output, "tree").write(tree_files(result, logic))
    if as_json:
        print_json(result.to_dict())
        return
    _print_trees(result)
    if output:
        print(f"Open the drawings: {output / 'trees.html'}")


def _seconds(option: str, written: str | None) -> float | None:
    if written is None:
        return None
    from isorisk.units.quantities import TIME, parse_quantity

    try:
        if (seconds := parse_quantity(written, TIME)) <= 0:
            raise BadValue("this is not above 0.", 'Write it like "10 min".')
    except BadValue as error:
        raise InputError(Problem(error.cause, error.remedy, subject=option)) from None
    return seconds


def _read_trees(files: list[Path], mission_time: float | None) -> tuple["Logic", float, float]:
    """The logic, and the megabytes and seconds that it may take."""
    from isorisk.files import read_bytes
    from isorisk.frequency.openpsa.event_trees import read_open_psa
    from isorisk.frequency.openpsa.reader import MOST_BYTES
    from isorisk.frequency.trees.diagram import Budget
    from isorisk.frequency.trees.logic import Logic

    if not any(file.suffix.lower() in (".yaml", ".yml") for file in files):
        logic = Logic()
        read_open_psa(
            [(str(file), read_bytes(file, MOST_BYTES)) for file in files], logic, (mission_time or 8760 * 3600) / 3600
        )
        return logic, Budget.megabytes, Budget.seconds
    if len(files) > 1 or mission_time:
        raise InputError(Problem("a study stands alone.", "Put other files and the mission time under its key trees."))
    from isorisk.study.reader import read_study_file

    study = read_study_file(files[0], problems := Problems())
    problems.raise_if_any()
    assert study.logic
    return study.logic, study.spec.trees.memory_limit_mb, study.spec.trees.time_limit


def _print_trees(result: "TreeAnalysis") -> None:
    from isorisk.numerals import plain

    def shown(value: float | None) -> str:
        return "-" if value is None else plain(value, 4)

    for each in result.trees:
        value = (
            f"probability {plain(each.probability, 6)}"
            if each.probability is not None
            else f"{shown(each.frequency)} per year"
        )
        print(
            f"{each.top}: {value}" + ("" if each.cut_sets is None else f"; minimal cut sets: {each.cut_sets:,}") + "\n"
        )
        if each.likeliest:
            print_table(
                [("Likeliest cut sets", "Value"), *((", ".join(s.events), shown(s.value)) for s in each.likeliest)], 200
            )
        if each.importance:
            measures = (
                (i.event, i.fussell_vesely, i.birnbaum, i.risk_achievement_worth, i.risk_reduction_worth)
                for i in each.importance[:_ROWS]
            )
            print_table(
                [
                    ("Basic event", "Fussell-Vesely", "Birnbaum", "RAW", "RRW"),
                    *((row[0], *map(shown, row[1:])) for row in measures),
                ]
            )
    if result.definitions and result.trees:
        print("Q is the top event's value; Q0 that with the event impossible, Q1 with it certain.")
        print(
            *(f"  {name.replace('_', ' ')} = {meaning}" for name, meaning in result.definitions.items()), "", sep="\n"
        )
    if result.sequences:
        rows = ((f"{s.event_tree}: {s.name}", shown(s.probability), shown(s.frequency)) for s in result.sequences)
        print_table([("Sequence", "Probability", "Frequency, /yr"), *rows], 70)
    print_warnings(result.warnings)


def rate(
    accidents: Annotated[float, typer.Option(min=0, help="How many are on record.")],
    units: Annotated[float, typer.Option(min=1e-9, help="Like units, or residents, observed.")] = 1,
    years: Annotated[float, typer.Option(min=1e-9, help="For how long.")] = 1,
    confidence: Annotated[float, typer.Option(min=0.5, max=0.9999, help="Of the two-sided interval.")] = 0.9,
    ahead: Annotated[
        float | None, typer.Option(min=0, help="Units times years for which to give Poisson chances.")
    ] = None,
    given: Annotated[
        list[float] | None, typer.Option(min=0, max=1, help="A conditional probability. Repeat it.")
    ] = None,
    deaths: Annotated[float | None, typer.Option(min=0, help="Mean deaths per accident.")] = None,
    exposed: Annotated[float | None, typer.Option(min=1e-9, help="People exposed at one unit.")] = None,
    presence: Annotated[float, typer.Option(min=0, max=1, help="Share of the year that a person is there.")] = 1,
    loss: Annotated[float | None, typer.Option(min=0, help="Mean loss per accident, in any currency.")] = None,
    as_json: AsJson = False,
) -> None:
    """A rate from an accident record, and the risks that follow."""
    from isorisk.frequency import records
    from isorisk.numerals import plain
    from isorisk.records import plain_data

    with refusing_bad_input(as_json):
        numbers = (accidents, units, years, confidence, ahead, deaths, exposed, presence, loss, *(given or ()))
        if not all(math.isfinite(number) and number < 1e15 for number in numbers if number):
            raise InputError(Problem("a number is not finite, or is too large.", "Check the options."))
        if presence != 1 and not exposed:
            raise InputError(Problem("--presence counts only in individual risk.", "Add --exposed and --deaths."))
        if exposed and not (deaths is not None and deaths <= exposed):
            raise InputError(Problem("--exposed needs --deaths, and no more deaths than people.", "Check the two."))
    found = records.observed_rate(accidents, units * years, confidence)
    risks = records.indicators(found.rate or found.upper, given or [], deaths, exposed, presence, loss)
    chances = None if ahead is None else records.forecast(risks.harmful_rate, ahead)
    warnings = [] if accidents else ["No accident is on record, so risks and chances are for the upper limit."]
    if as_json:
        print_json(plain_data(found) | plain_data(risks) | {"forecast": plain_data(chances), "warnings": warnings})
        return
    rows = {
        "Rate, per unit and year": found.rate,
        f"Lower limit, {100 * confidence:g} % interval": found.lower,
        "Upper limit": found.upper,
        "With the conditional probabilities": risks.harmful_rate if given else None,
        "Individual risk, per year": risks.individual_risk,
        "Group risk, deaths per unit and year": risks.group_risk,
        "Expected loss, per unit and year": risks.expected_loss,
    }
    print_table((name, plain(value, 4)) for name, value in rows.items() if value is not None)
    if chances:
        columns = enumerate(zip(chances.exactly, chances.at_least, strict=True))
        print_table(
            [
                (f"Accidents in {ahead:g} unit-years", "Exactly", "At least"),
                *((str(m), plain(a, 4), plain(b, 4)) for m, (a, b) in columns),
            ]
        )
    print_warnings(warnings)
