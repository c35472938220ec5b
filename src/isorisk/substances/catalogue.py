"""Which substance a name means. Only exact names count: a near miss is a suggestion, never a match."""

import functools
import re
from dataclasses import dataclass

from isorisk.errors import did_you_mean
from isorisk.provenance import data_rows


@dataclass(frozen=True)
class Entry:
    name: str
    cas: str
    stands_for: str = ""


def spelling_key(name: str) -> str:
    """One spelling for names that differ only in case, spacing or "sulph"/"sulf"."""
    return re.sub(r"[\s_]+", " ", name.strip().casefold()).replace("sulph", "sulf")


@functools.cache
def _entries() -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for row in data_rows(__package__, "catalogue.csv"):
        entry = Entry(row["name"], row["cas"], row["stands_for"])
        own_number = [] if entry.stands_for else [entry.cas]
        for name in filter(None, [entry.name, *row["aliases"].split(";"), *own_number]):
            entries[spelling_key(name)] = entry
    return entries


def find(name: str) -> Entry | None:
    return _entries().get(spelling_key(name))


def identity(name: str) -> str:
    """The same text for every name of one substance."""
    entry = find(name)
    return spelling_key(entry.name if entry else name)


def names() -> list[str]:
    return list(dict.fromkeys(entry.name for entry in _entries().values()))


def suggestion(name: str) -> str:
    return did_you_mean(name, names())


def hazard_data(name: str) -> dict[str, dict[str, str]]:
    """The curated rows of a catalogue name, by property."""
    return {row["property"]: row for row in data_rows(__package__, "hazards.csv") if row["substance"] == name}
