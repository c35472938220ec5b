"""The commands that use the physics without the risk: effects and validate."""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from isorisk.cli.console import AsJson, print_json, print_table, print_warnings, refusing_bad_input, showing_progress
from isorisk.cli.study_commands import StudyPath

if TYPE_CHECKING:
    from isorisk.effects.result import ScenarioEffects
    from isorisk.validation.scores import Validation

_MOST_PRINTED = 10


def effects(
    study: StudyPath,
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="Only this scenario.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Where to draw. Default: STUDY-effects; none with --json."),
    ] = None,
    wind_from: Annotated[float, typer.Option(metavar="DEGREES", help="The wind for zones.geojson.")] = 270,
    as_json: AsJson = False,
) -> None:
    """Distances and threat zones, with no frequencies or people."""
    from isorisk import api

    folder = output or (None if as_json else study.parent / f"{study.stem}-effects")
    with refusing_bad_input(as_json), showing_progress(as_json) as progress:
        result = api.compute_effects(study, scenario=scenario, wind_from_deg=wind_from, progress=progress)
        if folder:
            progress("Drawing", 0, 1)
            api.write_results(result, folder)
    if as_json or not folder:
        print_json(result.to_dict())
        return
    for each in result.scenarios[:_MOST_PRINTED]:
        _print_scenario(each)
    if len(result.scenarios) > _MOST_PRINTED:
        print(f"The first {_MOST_PRINTED} scenarios are shown; zones.csv holds all.\n")
    print_warnings(result.warnings)
    print(f"Open the drawings: {folder / 'effects.html'}")


def _print_scenario(scenario: "ScenarioEffects") -> None:
    from isorisk.numerals import plain
    from isorisk.units.display import quantity_text

    rate = f", {plain(scenario.release_rate)} kg/s at first" if scenario.release_rate else ""
    print(f"{scenario.name}: {scenario.flow}{rate}\n")
    for name, group in groupby(scenario.effects, lambda effect: effect.effect):
        alike = list(group)
        rows: dict[str, list[str]] = {}
        for zone in (zone for effect in alike for zone in effect.zones):
            label = f"{quantity_text(zone.value, zone.unit)} {'chance of ' * (zone.quantity == 'chance')}{zone.name}"
            rows.setdefault(label, []).append("over " * zone.cut_off + plain(zone.distance) if zone.distance else "-")
        header = [f"{name[0].upper()}{name[1:]}: reach in metres", *(effect.weather for effect in alike)]
        print_table([header, *([label, *cells[: len(alike)]] for label, cells in rows.items())], widest=60)


def validate(
    folder: Annotated[Path, typer.Argument(help="Holds NAME_trials.csv and NAME_observations.csv for each family.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="DIR", help="Also write plots here.")] = None,
    model: Annotated[
        list[str] | None, typer.Option(metavar="KEY=NAME", help="Try another model, such as dispersion=gaussian.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compare the models with field trials."""
    from isorisk.files import OutputFolder
    from isorisk.records import plain_data
    from isorisk.validation import scores

    with refusing_bad_input(as_json), showing_progress(as_json) as progress:
        result = scores.validate(folder, dict(choice.partition("=")[::2] for choice in model or []), progress)
        if output:
            from isorisk.report.effects_bundle import validation_files

            OutputFolder(output, "validate").write(validation_files(result))
    if as_json:
        print_json(plain_data(result))
    else:
        _print_validation(result)


def _print_validation(result: "Validation") -> None:
    rows = [
        (
            family.title,
            str(family.count),
            *("-" if v is None else f"{v:.2f}" for v in (family.fac2, family.mg, family.vg)),
        )
        for family in result.families.values()
    ]
    print_table([("Family", "Points", "Within 2x", "MG", "VG"), *rows])
    print("MG is measured over predicted. Flagged trials and points, and long averages, are left out.")
    for family in result.families.values():
        for pulse in family.pulses:
            print(f"{pulse.trial}: predicted over measured peak {pulse.peak:.2f}, dose {pulse.dose:.2f}.")
        for reason, trials in groupby(sorted(family.skipped, key=lambda t: t["reason"]), lambda t: t["reason"]):
            print(f"Not predicted, because {reason}: {', '.join(trial['trial'] for trial in trials)}.")
