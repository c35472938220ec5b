"""The files that `weather` writes."""

import json

from isorisk._version import __version__
from isorisk.provenance import Ledger
from isorisk.records import plain_data
from isorisk.report.charts import rose_plot
from isorisk.report.page import render
from isorisk.study.climate.summary import Climate
from isorisk.study.weather import counted_weather, weather_cases


def weather_files(climate: Climate, name: str) -> dict[str, bytes]:
    cases = weather_cases(counted_weather(climate), Ledger())
    by_period = {period: [case for case in cases if case.spec.period == period] for period in ("day", "night")}
    roses = {period: rose_plot(own, period) for period, own in by_period.items() if own}
    classes = (
        f"    - {{name: {kind.name}, stability: {kind.stability}, wind_speed: {kind.wind_speed} m/s, "
        f"period: {kind.period}, probability: {kind.probability:.6f},\n"
        f"       wind_rose: {[round(share, 5) for share in kind.wind_rose]}}}\n"
        for kind in climate.classes
    )
    return {
        "weather.html": render(
            "weather.html", result={"isorisk_version": __version__}, name=name, climate=climate, roses=roses
        ),
        "weather.json": json.dumps(plain_data(climate), allow_nan=False).encode(),
        "weather.yaml": "".join(["weather:\n  classes:\n", *classes]).encode(),
    }
