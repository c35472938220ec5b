"""Open-PSA's numerical expressions, as point values. Times are in hours, and a deviate is its mean."""

import math
from collections.abc import Callable
from functools import reduce
from operator import sub, truediv

from isorisk.frequency import reliability
from isorisk.frequency.openpsa.elements import Element

# For each element and number of arguments (None for two or more), its value.
_FUNCTIONS: dict[tuple[str, int | None], Callable[..., float]] = {
    ("neg", 1): lambda x: -x,
    ("abs", 1): abs,
    ("exp", 1): math.exp,
    ("log", 1): math.log,
    ("log10", 1): math.log10,
    ("sqrt", 1): math.sqrt,
    ("pow", 2): math.pow,
    ("pi", 0): lambda: math.pi,
    ("add", None): lambda *x: math.fsum(x),
    ("sub", None): lambda *x: reduce(sub, x),
    ("mul", None): lambda *x: math.prod(x),
    ("div", None): lambda *x: reduce(truediv, x),
    ("min", None): min,
    ("max", None): max,
    ("mean", None): lambda *x: math.fsum(x) / len(x),
    ("exponential", 2): reliability.failed_by,
    ("GLM", 4): lambda gamma, rate, repair, time: reliability.repairable(rate, repair, time, gamma),
    ("Weibull", 4): lambda scale, shape, delay, time: reliability.weibull_failed_by(max(time - delay, 0), scale, shape),
    ("periodic-test", 4): reliability.since_last_test,
    ("uniform-deviate", 2): lambda low, high: (low + high) / 2,
    ("normal-deviate", 2): lambda mean, _: mean,
    ("lognormal-deviate", 2): lambda mu, sigma: math.exp(mu + sigma**2 / 2),
    ("lognormal-deviate", 3): lambda mean, *_: mean,
    ("gamma-deviate", 2): lambda shape, scale: shape * scale,
    ("beta-deviate", 2): lambda a, b: a / (a + b),
}
_NEVER_NEGATIVE = ("exponential", "GLM", "Weibull", "periodic-test")
PLAIN_UNITS = (None, "bool", "int", "float", "hours", "hours-1", "demands")


def check_unit(element: Element) -> None:
    if element.attributes.get("unit") not in PLAIN_UNITS:
        raise element.refusal(
            f'the unit "{element["unit"]}" is not converted.', "Give times in hours, and rates per hour."
        )


def evaluate(element: Element, parameter: Callable[[Element], float], mission_hours: float) -> float:
    check_unit(element)
    if element.tag == "parameter":
        return parameter(element)
    if element.tag == "system-mission-time":
        return mission_hours
    is_constant, count = element.tag in ("float", "int", "bool"), len(element.parts)
    function = _FUNCTIONS.get((element.tag, count)) or (count > 1 and _FUNCTIONS.get((element.tag, None)))
    if not function and not is_constant:
        known = any(tag == element.tag for tag, _ in _FUNCTIONS)
        raise (
            element.refusal(f"it is not supported with {count} arguments.", "Check them.")
            if known
            else element.unsupported()
        )
    arguments = [evaluate(part, parameter, mission_hours) for part in element.parts]
    if element.tag in _NEVER_NEGATIVE and min(arguments) < 0:
        raise element.refusal("an argument is negative.", "Rates and times cannot be.")
    try:
        value = (
            function(*arguments)
            if function
            else float({"true": "1", "false": "0"}.get(element["value"], element["value"]))
        )
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise element.refusal("its value is not a finite number.", "Check it, and write decimals with a point.")
    return value
