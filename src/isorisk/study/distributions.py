"""Values that a study gives as distributions. Each is replaced by its point value before the study is validated."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from isorisk.errors import BadValue, Problems, choose_from, quoted
from isorisk.numerals import Array
from isorisk.study.locator import Locator
from isorisk.study.schema.site import check_sum
from isorisk.study.schema.values import SHARE
from isorisk.study.yaml_reader import KeyPath
from isorisk.units.quantities import NUMBER, split_quantity

_Z95 = float(ndtri(0.95))
_FIXED = ("format", "risk", "criteria", "measures", "appraisal", "uncertainty", "losses", "assets", "receptors")
_CHANCES = ("probability", "failure_probability", "immediate", "delayed", "explosion", "fireball", "cloud", "present")
_MARKS = ("median", "error_factor", "min", "max", "choices", "shared")


@dataclass(frozen=True)
class Distribution:
    """Its numbers are in `unit`, as written. For choices they are indices into `options`."""

    form: str
    numbers: tuple[float, ...]
    unit: str = ""
    options: tuple[Any, ...] = ()

    @property
    def point(self) -> float:
        """The mean, or the likeliest choice."""
        if self.form == "lognormal":
            return self.numbers[0] * math.exp((math.log(self.numbers[1]) / _Z95) ** 2 / 2)
        return float(np.argmax(self.numbers) if self.options else np.mean(self.numbers))

    def quantile(self, share: Array) -> Array:
        match self.form, self.numbers:
            case "lognormal", (median, factor):
                return median * factor ** (ndtri(share) / _Z95)
            case "uniform", (low, high):
                return low + (high - low) * share
            case "triangular", (low, mode, high):
                rising = low + np.sqrt(share * (high - low) * (mode - low))
                return np.where(
                    share * (high - low) <= mode - low,
                    rising,
                    high - np.sqrt((1 - share) * (high - low) * (high - mode)),
                )
        return np.searchsorted(np.cumsum(self.numbers)[:-1] / sum(self.numbers), share).astype(float)

    def written(self, value: float, key: str | int) -> Any:
        if self.options:
            return self.options[int(value)]
        value = min(value, 100 if self.unit == "%" else 1) if key in _CHANCES else value
        return f"{value:.8g} {self.unit}" if self.unit else value


@dataclass(frozen=True)
class Uncertain:
    name: str
    distribution: Distribution
    paths: list[KeyPath]


def _distribution(written: Any) -> Distribution:
    keys = set(written) if isinstance(written, Mapping) else set()
    if keys == {"choices"} and isinstance(listed := written["choices"], Mapping | list) and listed:
        if isinstance(listed, list) and not all(
            isinstance(each, Mapping) and set(each) == {"value", "weight"} for each in listed
        ):
            raise BadValue("each choice needs a value and a weight.", "Write {value: ..., weight: 0.3}.", ("choices",))
        options, weights = zip(
            *(listed.items() if isinstance(listed, Mapping) else ((each["value"], each["weight"]) for each in listed)),
            strict=True,
        )
        check_sum(shares := [SHARE.read(weight) for weight in weights], "the weights", ("choices",))
        return Distribution("choices", tuple(shares), options=options)
    if keys == {"median", "error_factor"}:
        (median, unit), (factor, odd) = (split_quantity(written[key], NUMBER) for key in ("median", "error_factor"))
        if median < 0 or odd or not 1 <= factor <= 1000:
            raise BadValue("the median cannot be negative, and the error factor is from 1 to 1000.", "Correct it.")
        if unit.casefold() in ("degc", "°c", "degf", "°f"):
            raise BadValue("a factor has no meaning on this scale.", "Give a min and a max.")
        return Distribution("lognormal", (median, factor), unit)
    if keys in ({"min", "max"}, {"min", "mode", "max"}):
        numbers, units = zip(
            *(split_quantity(written[key], NUMBER) for key in ("min", "mode", "max") if key in keys), strict=True
        )
        if len(set(units)) > 1 or list(numbers) != sorted(numbers):
            raise BadValue("these must rise, and be in one unit.", "Write it like {min: 5 mm, max: 20 mm}.")
        return Distribution("triangular" if "mode" in keys else "uniform", numbers, units[0])
    raise BadValue(
        "this is not a distribution.",
        "Give median and error_factor; min and max, with or without mode; choices; or shared.",
    )


def with_point_values(locator: Locator, problems: Problems) -> tuple[Locator, list[Uncertain]]:
    settings, found = locator.data.get("uncertainty"), dict[str, Uncertain]()
    shared = settings.get("shared") if isinstance(settings, Mapping) else None
    shared = {str(name): each for name, each in shared.items()} if isinstance(shared, Mapping) else {}

    def settled(value: Any, path: KeyPath) -> Any:
        if isinstance(value, list):
            return [
                settled(each, (*path, i)) if isinstance(each, Mapping | list) else each for i, each in enumerate(value)
            ]
        if not isinstance(value, Mapping):
            return value
        names_things = len(path) < 2 or path[-1] in ("gates", "events", "frequencies")
        if names_things or value.keys().isdisjoint(_MARKS):
            return {key: settled(each, (*path, key)) for key, each in value.items()}
        name = locator.subject(path)
        try:
            if path[0] in _FIXED:
                raise BadValue("this cannot be uncertain.", "Give one value.")
            if value.keys() == {"shared"}:
                if (name := str(value["shared"])) not in shared:
                    raise BadValue(f"{quoted(name)} is not under uncertainty.shared.", choose_from(name, shared))
                value = shared[name]
            own = found.setdefault(name, Uncertain(name, _distribution(value), []))
        except BadValue as error:
            problems.append(locator.problem(path, error))
            return value.get("median", value.get("min"))  # so that the key is not reported as missing too
        own.paths.append(path)
        return own.distribution.written(own.distribution.point, path[-1])

    data = {
        key: value if key in ("measures", "uncertainty") else settled(value, (key,))
        for key, value in locator.data.items()
    }
    for name in shared.keys() - found.keys():
        problems.append(
            locator.problem(
                ("uncertainty", "shared", name),
                BadValue("nothing uses this.", f"Write {{shared: {name}}} for a value."),
            )
        )
    return replace(locator, data=data), list(found.values())
