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


def amounts(value: object, path: KeyPath) -> Iterator[tuple[KeyPath, Amount]]:
    """Every sum in a part of a study."""
    if isinstance(value, Amount):
        yield path, value
    elif isinstance(value, BaseModel | list):
        for key, part in enumerate(value) if isinstance(value, list) else value:
            yield from amounts(part, (*path, key))


def check_thousands(amount: float, written: str) -> None:
    """Many write 450.000 for 450 thousand, and a cost a thousand times too low would turn a verdict."""
    for digits in re.findall(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}(?![\d.eE])", written):
        if float(digits) == amount:
            raise BadValue(f"{digits} could be thousands.", f"Write {digits.replace('.', '')}, or else {digits}0.")
