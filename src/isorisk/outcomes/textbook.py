"""`dispersion: gaussian`: the textbook plume, and warnings where a study leaves its range."""

from collections.abc import Sequence

import numpy as np
import shapely

from isorisk.errors import quoted
from isorisk.outcomes.gaussian_toxic import GaussianToxicFootprint
from isorisk.outcomes.scenarios import PreparedScenario
from isorisk.physics.constants import AIR_MOLAR_MASS, gas_density
from isorisk.physics.gaussian import GaussianPlume, is_dense
from isorisk.physics.sigmas import FITTED_RANGE, spread
from isorisk.provenance import Ledger
from isorisk.study import Study
from isorisk.study.weather import WeatherCase


def toxic_footprint(
    scenario: PreparedScenario, weather: WeatherCase, study: Study, ledger: Ledger
) -> GaussianToxicFootprint:
    site, models, source, wind = study.spec.site, study.spec.models, scenario.source, weather.spec.wind_speed
    sigmas, citation = spread(models.sigmas, weather.spec.stability)
    ledger.cite("Gaussian plume", "ccps-case")
    ledger.cite("Spread of the plume", citation)
    pure = gas_density(scenario.substance.molar_mass, site.temperature, site.pressure)
    footprint = GaussianToxicFootprint(
        GaussianPlume(source.airborne_rate, source.height, wind, sigmas),
        scenario.probit.in_si(pure),
        scenario.probit.n,
        min(source.duration, models.max_exposure),
        pure,
        models.indoor_lethality,
    )
    name, lethal = quoted(scenario.spec.name), footprint.distance_to(0.01)
    air = gas_density(AIR_MOLAR_MASS, site.temperature, site.pressure)
    if is_dense(rate=source.airborne_rate, gas_density=pure, air_density=air, wind_speed=wind):
        ledger.cite("Test for a dense cloud", "britter-mcquaid-criterion")
        ledger.warn(
            "The cloud is heavier than air, which the Gaussian plume ignores. A real cloud would be wider and lower.",
            name,
        )
    if lethal > FITTED_RANGE[1]:
        ledger.warn("The cloud is lethal beyond 10 km, where the plume's spreads are extrapolated.", name)
    if wind * source.duration < 0.6 * lethal:
        ledger.warn("The release is brief beside its travel time, so a steady plume overstates it far off.", name)
    if wind < 1:
        ledger.warn("The Gaussian plume is unreliable in wind below 1 m/s.", f"Weather {weather.name}")
    return footprint


def warn_of_places_too_near(scenarios: Sequence[PreparedScenario], study: Study, ledger: Ledger) -> None:
    sources = shapely.STRtree(shapely.points(list({scenario.spec.at for scenario in scenarios})))
    places = [(receptor.name, shapely.Point(receptor.at)) for receptor in study.spec.receptors]
    places += [(group.name, group.polygon or shapely.multipoints(group.points)) for group in study.people]
    for name, place in places:
        if np.size(sources.query(place, "dwithin", distance=FITTED_RANGE[0] * (1 - 1e-9))):
            ledger.warn("Nearer than 100 m to a source, where the plume's spreads are extrapolated.", quoted(name))
