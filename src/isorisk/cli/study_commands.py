"""The commands that work on a study: run, check and example."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from isorisk import examples
from isorisk.cli.console import AsJson, print_json, print_warnings, refusing_bad_input, showing_progress

if TYPE_CHECKING:
    from isorisk.risk.result import Result

StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file (YAML).")]


def run(
    study: StudyPath,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Where to write. Default: STUDY-results, beside it."),
    ] = None,
    samples: Annotated[int, typer.Option(help="Sample the uncertain inputs so many times.")] = 0,
    seed: Annotated[int, typer.Option(help="For those samples.")] = 0,
    as_json: AsJson = False,
) -> None:
    """Assess a study and write its report, tables and contours."""
    from isorisk.cli.summaries import print_result

    folder = output or study.parent / f"{study.stem}-results"
    result = _run(study, folder, as_json, samples, seed)
    if as_json:
        print_json(result.to_dict())
    else:
        print_result(result, folder)


def _run(study: Path, folder: Path, as_json: bool, samples: int = 0, seed: int = 0) -> "Result":
    from isorisk import api
    from isorisk.files import OutputFolder

    with refusing_bad_input(as_json), showing_progress(as_json) as progress:
        loaded = api.load_study(study)
        from isorisk.report.bundle import file_names

        OutputFolder(folder).check(file_names(loaded))
        result = api.run(loaded, samples=samples, seed=seed, progress=progress)
        progress("Report", 0, 1)
        api.write_results(result, folder)
    return result


def check(study: StudyPath, as_json: AsJson = False) -> None:
    """List every problem in a study, without running it."""
    from isorisk import api
    from isorisk.outcomes.expansion import expand

    with refusing_bad_input(as_json), showing_progress(as_json) as progress:
        loaded = api.load_study(study)
        expansion = expand(loaded, loaded.ledger, progress)
    if expansion.scenarios and all(scenario.spec.frequency is None for scenario in expansion.scenarios):
        loaded.ledger.warn("No scenario has a frequency, so `effects` can use this study and `run` cannot.")
    if as_json:
        print_json({"ok": True, "problems": [], "warnings": loaded.ledger.warnings})
        return
    print_warnings(loaded.ledger.warnings)
    people = sum(group.total for group in loaded.people)
    print(f"No problems in {study}. Scenarios: {len(expansion.scenarios)}. People: {people:,.0f}.")


def example(
    name: Annotated[str | None, typer.Argument(help="The example to copy. Leave it out for the list.")] = None,
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="Where to. Default: its name.")] = None,
    and_run: Annotated[bool, typer.Option("--run", help="Also run it.")] = False,
    as_json: AsJson = False,
) -> None:
    """List the shipped examples, or copy one out to start from."""
    if name is None:
        listed = examples.summaries()
        if as_json:
            print_json({"examples": [{"name": key, "summary": summary} for key, summary in listed.items()]})
        else:
            print(*(f"{key:<12}{summary}" for key, summary in listed.items()), sep="\n")
            print("\nCopy one with: isorisk example NAME [DIR]")
        return
    folder = folder or Path(name)
    with refusing_bad_input(as_json):
        files = examples.copy_out(name, folder)
    study = folder / examples.STUDY
    if and_run:
        run(study, as_json=as_json)
    elif as_json:
        print_json({"name": name, "study": str(study), "files": [str(file) for file in files]})
    else:
        print(f'Copied to {study}\nRun it with: isorisk run "{study}"')
