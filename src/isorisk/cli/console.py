"""What every command shares: JSON or text, progress, and the exit code for bad input."""

import json
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import Annotated

import typer

from isorisk.errors import InputError

BAD_INPUT = 2

AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON.")]


def print_json(data: object) -> None:
    print(json.dumps(data, indent=1, allow_nan=False))


def print_table(rows: Iterable[Sequence[str]], widest: int = 44) -> None:
    """The first column to the left, the others to the right."""
    table = [[cell if len(cell) <= widest else f"{cell[: widest - 3]}..." for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for first, *others in table:
        cells = [first.ljust(widths[0]), *(cell.rjust(w) for cell, w in zip(others, widths[1:], strict=True))]
        print(("  " + "  ".join(cells)).rstrip())
    print()


def print_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings:
        print(textwrap.fill(f"Warning: {warning}", 100, subsequent_indent="  "))
    if warnings:
        print()


@contextmanager
def refusing_bad_input(as_json: bool) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        count = len(error.problems)
        print(f"{error}\n\n{count} problem{'s' * (count > 1)}. Nothing was written.", file=sys.stderr)
        if as_json:
            print_json({"ok": False, "problems": [asdict(problem) for problem in error.problems], "warnings": []})
        raise typer.Exit(BAD_INPUT) from None


@contextmanager
def showing_progress(as_json: bool) -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal; otherwise a line every few seconds, for logs. Always on standard error."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def log(stage: str, done: int, total: int) -> None:
            nonlocal last
            if not as_json and time.monotonic() - last > 5:
                last = time.monotonic()
                print(f"{stage}: {done} of {total}", file=sys.stderr)

        yield log
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    with Progress(console=Console(stderr=True), transient=True) as bars:
        tasks: dict[str, TaskID] = {}

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=total)
            bars.update(tasks[stage], completed=done)

        yield show
