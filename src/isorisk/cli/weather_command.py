"""The command that counts a weather record."""

from pathlib import Path
from typing import Annotated

import typer

from isorisk.cli.console import AsJson, print_json, print_table, print_warnings, refusing_bad_input


def weather(
    file: Annotated[Path, typer.Argument(help="An EPW, TMY3 or NOAA ISD file, or an hourly table.")],
    sectors: Annotated[int, typer.Option(min=4, max=72, help="Of the wind rose.")] = 12,
    lat: Annotated[float | None, typer.Option(min=-89, max=89, help="Latitude, for a table with no stability.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Write the drawn roses, and classes for a study."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Stability classes and wind roses from a weather record."""
    from isorisk.files import OutputFolder
    from isorisk.records import plain_data
    from isorisk.study.climate.station_files import read_record
    from isorisk.study.climate.summary import summarise

    with refusing_bad_input(as_json):
        climate = summarise(read_record(file, lat)[0], sectors, str(file))
        if output:
            from isorisk.report.weather_bundle import weather_files

            OutputFolder(output, "weather").write(weather_files(climate, file.name))
    if as_json:
        print_json(plain_data(climate))
        return
    print(f"{climate.format}: {climate.hours:,} hours, {climate.calm:.1%} calm, {climate.missing_hours:,} missing\n")
    longest = max(climate.wind_rose)
    rose = (
        (f"{i * 360 / sectors:g} deg", f"{share:.1%}", ("#" * round(30 * share / longest)).ljust(30))
        for i, share in enumerate(climate.wind_rose)
    )
    print_table([("Wind from", "Share", ""), *rose])
    print_table([("Class", "Share of the year"), *((kind.name, f"{kind.probability:.1%}") for kind in climate.classes)])
    print_warnings(climate.warnings)
    if output:
        print(f"Open the roses: {output / 'weather.html'}")
