"""Unit spellings, and their conversion by Pint."""

import functools
import re
from importlib import resources
from typing import Any

from isorisk.errors import BadValue, did_you_mean, quoted

_LONGEST_UNIT = 40
_SYMBOLS = str.maketrans({"²": "2", "³": "3", "⁻": "-", "¹": "1", "−": "-", "µ": "u", "μ": "u", "º": "°"})
_TOKEN = re.compile(r"\s*(?:([A-Za-z]+)(?:(?:\^|\*\*)?(-?[1-4]))?|([/()*·.])|(1)(?=\s*/))")
_AMBIGUOUS = {
    "ton": "Write t for the metric tonne.",
    "tons": "Write t for the metric tonne.",
    "gal": "Gallons differ between countries: write L or m3.",
    # Letter case is forgiven, except where it spells another SI unit.
    "Mm": "Write mm for millimetres.",
    "Mg": "Write mg for milligrams or t for tonnes.",
    "mPa": "Write MPa for megapascals.",
    "mW": "Write MW for megawatts.",
    "mJ": "Write MJ for megajoules.",
}


@functools.cache
def _registry() -> Any:
    import pint

    with resources.as_file(resources.files(__package__) / "definitions.txt") as path:
        return pint.UnitRegistry(str(path))


@functools.cache
def _spellings() -> dict[str, str]:
    return {name.lower(): name for name in _registry() if not name.startswith("delta_")}


def _expression(unit: str) -> str:
    """Pint's spelling of `unit`. Pint only ever sees known names, small powers and operators."""
    text = unit.translate(_SYMBOLS).replace("℃", "degC").replace("%", " percent")
    text = re.sub(r"(?i)(?:°|\bdeg(?:rees?)?)\s*([CF])\b", r"deg\1", text).replace("°", "deg")
    text = re.sub(r"(?i)\bper\b", "/", text).strip()
    parts, position = ["1"] if text.startswith("/") else [], 0
    while position < len(text):
        token = _TOKEN.match(text, position) if len(text) <= _LONGEST_UNIT else None
        if token is None:
            raise BadValue(f"{quoted(unit)} is not a unit that isorisk knows.")
        name, power, operator, one = token.groups()
        if name in _AMBIGUOUS:
            raise BadValue(f"the unit {quoted(name)} is ambiguous.", _AMBIGUOUS[name])
        if name and name.lower() not in _spellings():
            hint = did_you_mean(name, _spellings().values())
            raise BadValue(f"{quoted(name)} is not a unit that isorisk knows.", hint)
        if name:
            parts.append(_spellings()[name.lower()] + (f"**{power}" if power else ""))
        else:
            parts.append(one or ("*" if operator in "·." else operator))
        position = token.end()
    return " ".join(parts)


@functools.lru_cache(maxsize=1024)
def conversion(unit: str, target: str) -> tuple[float, float] | None:
    """(scale, offset) from `unit` to `target`, or None where they measure different things."""
    import pint

    registry, expression = _registry(), _expression(unit)
    try:
        start, end = registry.parse_units(expression), registry.parse_units(_expression(target))
    except Exception:  # Pint's parser raises many kinds of error for unbalanced text
        raise BadValue(f"{quoted(unit)} is not a unit that isorisk knows.") from None
    try:
        zero, one = (float(registry.convert(value, start, end)) for value in (0.0, 1.0))
    except pint.DimensionalityError:
        return None
    return float(f"{one - zero:.13g}") if zero else one, zero
