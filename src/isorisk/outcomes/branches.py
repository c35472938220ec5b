"""The ways in which a release can end, each with its chance and its effects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from isorisk.outcomes import explosions, fires
from isorisk.outcomes.context import Context
from isorisk.outcomes.dispersion import Dispersion, cross_check
from isorisk.outcomes.footprints import CombinedFootprint
from isorisk.outcomes.hazards.clouds import FlashFire, StillAirFlashFire, Toxicity
from isorisk.outcomes.hazards.hazard import Fact, Hazard
from isorisk.outcomes.ignition import Chances
from isorisk.outcomes.model import Footprint
from isorisk.outcomes.sources.term import SourceTerm
from isorisk.physics.cloud import Cloud, FlammablePart
from isorisk.physics.cloud_correlations import still_air_zone
from isorisk.physics.constants import gas_density
from isorisk.physics.pool_fire import Fuel
from isorisk.study.weather import WeatherCase


@dataclass(frozen=True)
class Branch:
    name: str
    probability: float
    hazards: Sequence[Hazard]

    @cached_property
    def footprint(self) -> Footprint | None:
        footprints = [hazard.footprint for hazard in self.hazards]
        return CombinedFootprint(footprints) if len(footprints) > 1 else next(iter(footprints), None)


@dataclass(frozen=True)
class Burning:
    flammability: fires.Flammability
    pool_fuel: Fuel | None
    chances: Chances


@dataclass
class Release:
    """A release, resolved as far as it can be without the weather."""

    source: SourceTerm
    toxicity: Toxicity | None
    burning: Burning | None
    context: Context

    @cached_property
    def burst(self) -> Hazard | None:
        burst = self.source.burst
        return explosions.burst(burst.energy, burst.pressure, self.context) if burst else None

    @cached_property
    def fireball(self) -> Hazard:
        burst = self.source.burst
        assert burst and self.burning
        return fires.fireball(
            burst.fireball_mass, self.burning.flammability.heat_of_combustion, burst.pressure, self.context
        )

    def branches(self, weather: WeatherCase) -> list[Branch]:
        """Their probabilities sum to 1."""
        dispersion = Dispersion(self.source, weather, self.context)
        if self.burning:
            endings = list(_Ignited(self, self.burning, dispersion).endings())
        else:
            endings = [("toxic cloud", 1.0, [dispersion.toxic_cloud(self.toxicity) if self.toxicity else None])]
        return [Branch(name, chance, list(filter(None, [*hazards, self.burst]))) for name, chance, hazards in endings]


_Ending = tuple[str, float, list[Hazard | None]]


@dataclass
class _Ignited:
    """The event tree of a flammable release. An effect is computed only if a branch that can happen needs it."""

    release: Release
    burning: Burning
    dispersion: Dispersion

    def endings(self) -> Iterator[_Ending]:
        chances, source = self.burning.chances, self.release.source
        if chances.immediate:
            yield from self._lit_at_once(chances.immediate)
        unlit = 1 - chances.immediate
        late = unlit * chances.delayed if unlit * chances.delayed and self._flammable.mass > 0 else 0.0
        if late:
            # The cloud has done its toxic harm by then, and the flame runs back to the source.
            pool = self._pool_fire(self.dispersion.pool.largest_area) if source.spill and self.dispersion.pool else None
            yield from self._cloud_burns(
                "toxic cloud, then " if self._toxic else "", late, [self._jet_fire, pool, self._toxic]
            )
        if unlit > late:
            yield "toxic cloud" if self.release.toxicity else "no ignition", unlit - late, [self._toxic]

    def _lit_at_once(self, chance: float) -> Iterator[_Ending]:
        source = self.release.source
        pool = self._pool_fire(None)
        if source.outflow or not source.emission:
            yield " and ".join(fire.name for fire in (self._jet_fire, pool) if fire), chance, [self._jet_fire, pool]
            return
        as_ball = chance * self.burning.chances.fireball
        if as_ball and source.burst:
            yield (
                "fireball",
                as_ball,
                [self.release.fireball, pool if source.burst.fireball_mass < source.mass else None],
            )
        if chance > as_ball:
            yield from self._cloud_burns("early ", chance - as_ball, [pool])

    def _cloud_burns(self, when: str, chance: float, besides: list[Hazard | None]) -> Iterator[_Ending]:
        exploding = chance * self.burning.chances.explosion
        if chance > exploding:
            yield f"{when}flash fire", chance - exploding, [self._flash_fire, *besides]
        if exploding:
            yield f"{when}explosion", exploding, [self._explosion, self._flash_fire, *besides]

    @cached_property
    def _toxic(self) -> Hazard | None:
        return self.dispersion.toxic_cloud(self.release.toxicity) if self.release.toxicity else None

    @cached_property
    def _jet_fire(self) -> Hazard | None:
        source = self.release.source
        if not (source.outflow and source.emission):
            return None
        return fires.jet_fire(source, self.burning.flammability, self.dispersion.atmosphere, self.release.context)

    def _pool_fire(self, unlit_area: float | None) -> Hazard | None:
        spill, fuel = self.release.source.spill, self.burning.pool_fuel
        if not (spill and fuel):
            return None
        return fires.spill_fire(spill, fuel, unlit_area, self.dispersion.atmosphere, self.release.context)

    @cached_property
    def _clouds(self) -> list[Cloud]:
        return self.dispersion.clouds(toxic=False)

    @cached_property
    def _flammable(self) -> FlammablePart:
        parts = [cloud.flammable_part(self.burning.flammability.lower_limit) for cloud in self._clouds]
        mass = sum(part.mass for part in parts)
        return FlammablePart(mass, sum(part.mass * part.centre for part in parts) / mass if mass else 0.0)

    @cached_property
    def _flash_fire(self) -> Hazard:
        fuel, context = self.burning.flammability, self.release.context
        context.cite("Death in a flash fire", "purple-book")
        if context.model("flash_fire") == "still_air":
            context.cite("Flammable zone in still air", "riga")
            emissions, source = self.dispersion.emissions(toxic=False), self.release.source
            liquid = source.spill.liquid if source.spill and not source.emission else None
            radius, height = still_air_zone(
                mass=sum(emission.mass for emission in emissions),
                vapour_density=gas_density(
                    emissions[0].vapour.molar_mass, context.air.temperature, context.air.pressure
                ),
                lower_limit=fuel.lower_limit,
                pool=(liquid.vapour_pressure, emissions[0].duration)
                if liquid and liquid.vapour_pressure < 0.99 * context.air.pressure
                else None,
            )
            return StillAirFlashFire(radius, height)
        facts = [
            Fact("flammable mass", self._flammable.mass, "kg"),
            *self.dispersion.facts,
            *cross_check(self._clouds[0]),
        ]
        return FlashFire(self._clouds, (fuel.lower_limit, fuel.upper_limit), facts)

    @cached_property
    def _explosion(self) -> Hazard | None:
        cloud, heat = self._flammable, self.burning.flammability.heat_of_combustion
        return explosions.cloud_explosion(cloud.mass, heat, cloud.centre, self.release.context) if cloud.mass else None
