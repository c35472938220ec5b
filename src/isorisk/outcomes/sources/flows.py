"""The flow out of a hole or a broken pipe, as the vessel empties."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from isorisk.errors import BadValue
from isorisk.numerals import plain
from isorisk.outcomes.context import Context
from isorisk.outcomes.sources.storage import Contents, is_saturated
from isorisk.physics import discharge
from isorisk.physics.constants import GAS_CONSTANT, GRAVITY, gas_density
from isorisk.provenance import cited
from isorisk.study.schema.releases import Hole, PipeRupture, TwoPhaseRelease, WetHole
from isorisk.substances import Substance

_LONG_PIPE = 1000.0  # m


@dataclass(frozen=True)
class Flow:
    regime: str
    rate_at: Callable[[float], float]  # kg/s, against the share of the inventory that is left
    speed: float
    flame_speed: float
    formula: tuple[str, dict[str, float], str] | None = None  # for the starting rate, with its inputs and source


def _pipe(release: Hole, context: Context) -> tuple[float, float]:
    """The length of pipe before the opening, and the number of open ends."""
    if isinstance(release, TwoPhaseRelease):
        return context.value(release, "release", "length"), 1.0
    if not isinstance(release, PipeRupture):
        return 0.0, 1.0
    context.cite("Friction in a pipe", "pipe-flow")
    if release.length > _LONG_PIPE:
        context.warn("A pipe this long first empties itself, much faster than the steady flow that is computed.")
    return release.length, context.value(release, "release", "ends")


def _coefficient(release: Hole, default: float, context: Context) -> float:
    if release.discharge_coefficient is None and release.rate is None:
        context.assume("release.discharge_coefficient", f"{default:g}")
    return release.discharge_coefficient or default


def gas_flow(release: Hole, state: Contents, substance: Substance, context: Context) -> Flow:
    ambient, gamma, molar_mass = (
        context.air.pressure,
        substance.heat_capacity_ratio(state.temperature),
        substance.molar_mass,
    )
    length, ends = _pipe(release, context)
    bore, ratio = release.hole or 1.0, state.pressure / ambient
    friction = discharge.gas_pipe_factor(diameter=bore, length=length, pressure_ratio=ratio, gamma=gamma)
    cd = _coefficient(release, 1, context) * friction * ends
    replenished = is_saturated(state, substance)  # liquid boils off to keep the pressure up
    context.cite("Flow through a hole", "ccps-case")

    def rate_at(left: float) -> float:
        left = 1.0 if replenished else left
        return discharge.gas_flow(
            diameter=bore,
            pressure=state.pressure * left**gamma,
            ambient_pressure=ambient,
            temperature=state.temperature * left ** (gamma - 1),
            molar_mass=molar_mass,
            gamma=gamma,
            cd=cd,
        )

    at_exit = 1 + (ratio - 1) * (friction if ratio * friction > 1 else friction**2)
    speeds = discharge.gas_jet_speeds(
        pressure_ratio=at_exit, temperature=state.temperature, molar_mass=molar_mass, gamma=gamma
    )
    inputs = {
        "Cd": cd,
        "d": bore,
        "p": state.pressure,
        "k": gamma,
        "M": molar_mass,
        "R": GAS_CONSTANT,
        "T": state.temperature,
    }
    inputs["r"] = max(1 / ratio, 1 / discharge.choking_ratio(gamma))
    formula = "Cd * pi/4 * d^2 * p * sqrt(2*k/(k-1) * (r^(2/k) - r^((k+1)/k)) * M/(R*T))", inputs, cited("ccps-case")
    regime = "gas, choked" if ratio * friction > discharge.choking_ratio(gamma) else "gas, not choked"
    return Flow(regime, rate_at, *speeds, formula)


def liquid_flow(release: WetHole, state: Contents, substance: Substance, context: Context) -> Flow:
    ambient, temperature = context.air.pressure, state.temperature
    density, bore = substance.liquid_density(temperature), release.hole or 1.0
    length, ends = _pipe(release, context)
    cd = _coefficient(release, 0.61, context)
    head = release.head
    if head is None:
        head = (4 * (release.inventory or 0) / (density * math.pi)) ** (1 / 3)
        context.assume("release.head", f"{plain(head)} m")
    driving = state.pressure + density * GRAVITY * head - ambient
    if driving <= 0 and release.rate is None:
        raise BadValue(
            "nothing drives the liquid out.", "Give its head, its inventory or a higher pressure.", ("release",)
        )
    saturation = substance.vapour_pressure(temperature) if substance.has_liquid_data else 0.0
    boils = saturation > ambient
    speed = math.sqrt(2 * max(driving, 0) / density / (1 + cd**2 * discharge.DARCY_FACTOR * length / bore))

    if boils and context.model("two_phase") == "order_404":
        context.cite("Flow of a liquefied gas", "riga")
        rate = ends * discharge.order_404_flow(
            diameter=bore,
            cd=cd,
            pressure=state.pressure,
            temperature=temperature,
            critical_pressure=substance.critical_pressure,
            critical_temperature=min(substance.critical_temperature, 2 * substance.boiling_point),
            molar_mass=substance.molar_mass,
            density_ratio=density / gas_density(substance.molar_mass, temperature, saturation),
        )
        return Flow("two-phase", lambda _: rate, speed, speed)

    choked = math.inf
    context.cite("Flow through a hole", "ccps-case")
    if boils and length:
        context.cite("Two-phase flow", "two-phase")
        choked = discharge.equilibrium_flux(
            latent_heat=substance.latent_heat(temperature),
            volume_change=1 / gas_density(substance.molar_mass, temperature, saturation) - 1 / density,
            temperature=temperature,
            heat_capacity=substance.liquid_heat_capacity(temperature),
        )

    def rate_at(left: float) -> float:
        return ends * discharge.liquid_flow(
            diameter=bore,
            density=density,
            pressure=state.pressure + density * GRAVITY * head * left,
            ambient_pressure=ambient,
            cd=cd,
            length=length,
            saturation_pressure=saturation,
            equilibrium_flux=choked,
        )

    inputs = {"d": bore, "Cd": cd, "rho": density, "p": driving + ambient, "pa": ambient}
    flux = "2*rho*Cd^2*(p - pa)"
    if boils and length:
        inputs |= {"ps": min(saturation, inputs["p"]), "Geq": choked}
        flux = "(2*rho*Cd^2*(p - ps) + 1/(1/(2*rho*Cd^2*(ps - pa)) + min(L/0.1, 1)/Geq^2))"
    if length:
        inputs |= {"ends": ends, "L": length, "f": discharge.DARCY_FACTOR}
    formula = f"ends * pi/4 * d^2 * sqrt({flux} / (1 + Cd^2*f*L/d))" if length else f"pi/4 * d^2 * sqrt({flux})"
    regime, key = ("two-phase", "two-phase") if boils and length else ("liquid", "ccps-case")
    return Flow(regime, rate_at, speed, speed, (formula, inputs, f"p includes the head. {cited(key)}"))
