"""The ways in which a substance escapes."""

from collections.abc import Mapping
from typing import Annotated, Literal, get_args

from pydantic import PlainValidator

from isorisk.errors import BadValue
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import (
    Area,
    Duration,
    Height,
    LatentHeat,
    Mass,
    Quantity,
    Share,
    StoragePressure,
    Temperature,
    choose,
)
from isorisk.units import quantities as units

Diameter = Annotated[float, Quantity(units.LENGTH, "0.1 mm", "3 m")]
Coefficient = Annotated[float, Quantity(units.NUMBER, "0.01", "1")]


class _Outflow(Section):
    duration: Duration = setting("30 min", "How long the release lasts, unless the inventory runs out first.")
    height: Height = setting("0 m", "Height of the release above the ground.")
    inventory: Mass | None = setting(None, "The most that can escape.")


class LiquidRelease(_Outflow):
    """Liquid through a hole in a vessel's wall."""

    type: Literal["liquid"]
    hole: Diameter = required('Diameter of the hole, such as "12 mm".')
    pressure: StoragePressure | None = setting(
        None, "Pressure above the liquid. The default is its vapour pressure, or the air's if that is higher."
    )
    temperature: Temperature | None = setting(None, "Temperature of the liquid. The default is the air's.")
    head: Height = setting("0 m", "Height of liquid above the hole.")
    discharge_coefficient: Coefficient = setting(0.61, "0.61 for a sharp edge, up to 1 for a rounded one.")
    airborne_fraction: Share | None = setting(
        None, "Share of the flow that stays in the air. The default is twice the flash fraction."
    )


class GasRelease(_Outflow):
    """Gas through a hole, choked or not."""

    type: Literal["gas"]
    hole: Diameter = required('Diameter of the hole, such as "12 mm".')
    pressure: StoragePressure = required('Pressure in the vessel, such as "5.3 barg".')
    temperature: Temperature | None = setting(None, "Temperature of the gas. The default is the air's.")
    discharge_coefficient: Coefficient = setting(1, "1 gives the highest flow.")


class FireRelief(_Outflow):
    """Vapour from the relief valve of a vessel in a fire."""

    type: Literal["fire_relief"]
    area: Area = required('Wetted area of the vessel that the fire heats, such as "60 m2".')
    environment_factor: Annotated[float, Quantity(units.NUMBER, "0.001", "1")] = setting(
        1, "1 for a bare vessel, less with insulation."
    )
    latent_heat: LatentHeat | None = setting(
        None, "Heat of vaporisation at the relief pressure. The default is that at the air's temperature."
    )


class ContinuousRelease(_Outflow):
    """An airborne source of a stated rate."""

    type: Literal["continuous"]
    rate: Annotated[float, Quantity(units.MASS_RATE, "1 mg/s", "1000 t/s")] = required(
        'Mass flow into the air, such as "2.5 kg/s".'
    )


AnyRelease = LiquidRelease | GasRelease | FireRelief | ContinuousRelease
RELEASE_TYPES: dict[str, type[Section]] = {
    get_args(model.model_fields["type"].annotation)[0]: model for model in get_args(AnyRelease)
}


def _release(written: object) -> Section:
    if not isinstance(written, Mapping) or written.get("type") is None:
        raise BadValue('a release needs a "type".', f"Add one of: {', '.join(RELEASE_TYPES)}.")
    try:
        name = choose(written["type"], tuple(RELEASE_TYPES))
    except BadValue as error:
        raise BadValue(error.cause, error.remedy, ("type",)) from None
    return RELEASE_TYPES[name].model_validate({**written, "type": name})


Release = Annotated[AnyRelease, PlainValidator(_release, json_schema_input_type=AnyRelease)]
