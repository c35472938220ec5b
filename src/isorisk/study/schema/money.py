"""Sums of money, which remember any currency that they were written with."""

import re
from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator, BaseModel, PlainValidator, WithJsonSchema

from isorisk.errors import BadValue, quoted
from isorisk.study.schema.values import Text
from isorisk.study.yaml_reader import KeyPath
from isorisk.units.quantities import NUMBER, split_quantity


class Amount(float):
    currency: str = ""


def read_money(written: object) -> float:
    number, currency = split_quantity(written, NUMBER)
    if not 0 <= number <= 1e15 or not re.fullmatch(r"([A-Za-z]{3})?", currency):
        raise BadValue(f"{quoted(written)} is not a sum of money.", 'Write it in full, like 250000 or "250000 EUR".')
    amount = Amount(number)
    amount.currency = currency.upper()
    return amount


def _code(written: str) -> str:
    if not re.fullmatch(r"[A-Za-z]{3}", written):
        raise BadValue(f"{quoted(written)} is not a currency's code.", "Write its three letters, like EUR.")
    return written.upper()


Money = Annotated[float, PlainValidator(read_money), WithJsonSchema({"type": ["number", "string"]})]
Currency = Annotated[Text, AfterValidator(_code)]


def currencies(value: object, path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    """Every currency that is named in a part of a study."""
    if isinstance(value, Amount) and value.currency:
        yield path, value.currency
    elif isinstance(value, BaseModel | list):
        for key, part in enumerate(value) if isinstance(value, list) else value:
            yield from currencies(part, (*path, key))
