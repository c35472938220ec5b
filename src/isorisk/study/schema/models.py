"""The choice of models. In each, the default is the one that isorisk holds best."""

from typing import Annotated, Literal

from pydantic import PlainValidator, WithJsonSchema

from isorisk.physics.fireball import CORRELATIONS
from isorisk.study.schema.section import Section, setting
from isorisk.study.schema.values import Choice, Duration, Quantity, Share, Text, choose
from isorisk.units import quantities as units

_FIREBALLS = tuple(CORRELATIONS)
Fireball = Annotated[
    str, PlainValidator(lambda name: choose(name, _FIREBALLS)), WithJsonSchema({"enum": list(_FIREBALLS)})
]


class Models(Section):
    failure_data: Text = setting(
        "purple_book", "The leaks of equipment: `purple_book`, `order_404`, or your own table's file name."
    )
    ignition: Choice[Literal["purple_book", "order_404"]] = setting("purple_book", "The chances of ignition.")
    two_phase: Choice[Literal["fauske", "order_404"]] = setting("fauske", "Flow of a liquefied gas.")
    flash: Choice[Literal["linear", "exponential"]] = setting("linear", "The flash fraction.")
    rain_out: Choice[Literal["auto", "twice_flash", "order_404"]] = setting("auto", "What stays aloft after the flash.")
    evaporation: Choice[Literal["heat_balance", "order_404"]] = setting("heat_balance", "Vapour from a pool.")
    dispersion: Choice[Literal["auto", "gaussian"]] = setting(
        "auto", "auto follows a jet through slumping to passive spread; gaussian is the textbook steady plume."
    )
    sigmas: Choice[Literal["briggs_rural", "briggs_urban", "mcmullen"]] = setting(
        "briggs_rural", "The spreads of the gaussian plume."
    )
    averaging_time: Annotated[float, Quantity(units.TIME, "1 s", "3 h")] | None = setting(
        None, "Over which a toxic cloud's meander is averaged. The default is its duration, up to 10 min."
    )
    max_exposure: Duration = setting("30 min", "The longest time for which anyone breathes a cloud.")
    probits: Choice[Literal["purple_book", "ccps"]] = setting(
        "purple_book", "The preferred set of built-in toxic probits. The other fills its gaps."
    )
    indoor_lethality: Share = setting(0.1, "Chance of death from a toxic cloud indoors, over that outdoors.")
    air_changes: Annotated[float, Quantity(units.RATE, "0.01 /h", "100 /h")] | None = setting(
        None, 'Ventilation of buildings, such as "1 /h". If given, the load indoors replaces `indoor_lethality`.'
    )
    flash_fire: Choice[Literal["dispersion", "still_air"]] = setting("dispersion", "The extent of a flash fire.")
    pool_fire: Choice[Literal["solid_flame", "thomas", "order_404", "civil_protection"]] = setting(
        "solid_flame", "Pool and tank fires."
    )
    fireball: Fireball = setting("tno", f"Fireballs. One of {', '.join(f'`{name}`' for name in _FIREBALLS)}.")
    heat_probit: Choice[Literal["tsao_perry", "eisenberg"]] = setting("tsao_perry", "Death from heat.")
    heat_exposure: Choice[Literal["fixed", "escape"]] = setting(
        "fixed", "Time spent in a fire's heat: 20 s, or the time to run to 4 kW/m2."
    )
    explosion: Choice[Literal["multi_energy", "tnt", "detonation"]] = setting(
        "multi_energy", "Vapour cloud explosions."
    )
    tnt_curve: Choice[Literal["kingery_bulmash", "sadovsky", "kandrac"]] = setting(
        "kingery_bulmash", "The blast of TNT, for explosives, bursts and `explosion: tnt`."
    )
    indoor_explosion: Choice[Literal["stoichiometric", "heat"]] = setting("stoichiometric", "Pressure in a room.")
    blast_harm: Choice[Literal["purple_book", "green_book", "lung", "zones"]] = setting(
        "purple_book", "Death from blast."
    )
