"""Results as plain data, for JSON."""

from dataclasses import fields, is_dataclass
from typing import Any

NOT_IN_JSON = {"json": False}  # a field's metadata


def plain_data(value: Any) -> Any:
    """Dataclasses as dictionaries and lists, without the fields that are marked as not for JSON."""
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if isinstance(value, dict):
        return {key: plain_data(item) for key, item in value.items()}
    if is_dataclass(value):
        return {f.name: plain_data(getattr(value, f.name)) for f in fields(value) if f.metadata.get("json", True)}
    return float(value) if isinstance(value, float) else value
