"""From routes to scenarios, each with the frequency of its whole length."""

import shapely
from pydantic import ValidationError

from isorisk.errors import Problems
from isorisk.study.locator import Locator
from isorisk.study.schema.routes import Route
from isorisk.study.schema.scenarios import Scenario
from isorisk.study.yaml_reader import KeyPath


def route_scenarios(routes: dict[KeyPath, Route], locator: Locator, problems: Problems) -> dict[KeyPath, Scenario]:
    scenarios: dict[KeyPath, Scenario] = {}
    for place, route in routes.items():
        line = shapely.LineString(route.path)
        for index, accident in enumerate(route.accidents):
            written = locator.data["routes"][place[1]]["accidents"][index]
            per_km = accident.frequency_per_km or (accident.vehicles or 0) * (accident.per_vehicle_km or 0)
            try:
                scenarios[*place, "accidents", index] = Scenario.model_validate(
                    {key: value for key, value in written.items() if key in Scenario.model_fields}
                    | {
                        "name": f"{route.name}: {accident.name}",
                        "at": list(line.interpolate(0.5, normalized=True).coords[0]),
                        "frequency": f"{per_km * line.length / 1000!r} /yr",
                    }
                )
            except ValidationError as error:
                problems += [
                    locator.problem((*place, "accidents", index, *e["loc"]), e["ctx"]["error"]) for e in error.errors()
                ]
    return scenarios
