"""Each scenario's frequency in each sample, for the inputs that change nothing else."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isorisk.numerals import Array
from isorisk.outcomes.frequencies import tree_frequency
from isorisk.outcomes.scenarios import PreparedScenario
from isorisk.study import Study
from isorisk.study.distributions import Distribution, Uncertain
from isorisk.study.schema.scenarios import PartsCount, TreeFrequency
from isorisk.study.trees import basic_event
from isorisk.study.yaml_reader import KeyPath


def only_scales(study: Study, uncertain: Uncertain) -> bool:
    """Whether it multiplies frequencies, and leaves every footprint and branch as it is."""

    def scales(path: KeyPath) -> bool:
        match path:
            case ("scenarios", _, "frequency") | ("scenarios", _, "frequency", "demands"):
                return True
            case ("scenarios", _, "frequency", "parts", _, "frequency") | ("trees", "events", _, _):
                return True
            case ("routes", _, "accidents", _, "frequency_per_km" | "vehicles" | "per_vehicle_km"):
                return True
            case ("equipment", int(index), "frequencies" | "frequencies_per_metre", _):
                return not study.spec.equipment[index].weibull
        return path[0] == "failure_data"

    distribution = uncertain.distribution
    return not distribution.options and distribution.point > 0 and all(map(scales, uncertain.paths))


def _leak(scenario: str, item: str) -> str:
    return scenario.removeprefix(f"{item}: ").removesuffix(", isolated").removesuffix(", isolation fails")


def failure_data_inputs(study: Study) -> list[Uncertain]:
    """One multiplier for each standard leak of each type, which all the items of that type share."""
    factor, users = study.spec.uncertainty.failure_data_error_factor, defaultdict(list)
    for place, scenario in study.scenarios.items():
        if factor > 1 and (item := study.equipment.get(place[:2])):
            leak = _leak(scenario.name, item.name)
            if leak not in item.frequencies | item.frequencies_per_metre:
                users[f"failure data: {item.type.replace('_', ' ')}, {leak}"].append(("failure_data", scenario.name))
    return [Uncertain(name, Distribution("lognormal", (1.0, factor)), list(paths)) for name, paths in users.items()]


def sampled_frequencies(
    study: Study, scenarios: Sequence[PreparedScenario], inputs: Sequence[Uncertain], ratios: Array
) -> Array:
    """[sample, scenario]. `ratios[sample, input]` is the sampled value over the point value."""
    base = np.array([scenario.frequency for scenario in scenarios])
    rows = {scenario.spec.name: row for row, scenario in enumerate(scenarios)}
    factors, added = np.ones((len(ratios), len(base))), np.zeros((len(ratios), len(base)))
    events: dict[str, dict[str, Array]] = defaultdict(dict)
    for uncertain, ratio in zip(inputs, ratios.T, strict=True):
        for path in uncertain.paths:
            match path:
                case ("trees", _, event, str(key)):
                    events[str(event)][key] = ratio
                case ("scenarios", _, _, "parts", int(index), _):
                    written = study.scenarios[path[:2]]
                    assert isinstance(written.frequency, PartsCount)
                    part = written.frequency.parts[index]
                    added[:, rows[written.name]] += part.count * part.frequency * (ratio - 1)
                case _:
                    factors[:, [rows[name] for name in _scaled(study, path) if name in rows]] *= ratio[:, None]
    from_trees = [s for s in study.scenarios.values() if isinstance(s.frequency, TreeFrequency)] if events else []
    solvers = {
        rows[s.name]: tree_frequency(study, s.frequency) for s in from_trees if isinstance(s.frequency, TreeFrequency)
    }
    for sample in range(len(ratios)) if solvers and study.logic else ():
        assert study.logic
        values = dict(study.logic.events)
        for name, changes in events.items():
            entry = study.spec.trees.events[name]
            update = {key: getattr(entry, key) * float(ratio[sample]) for key, ratio in changes.items()}
            value = basic_event(entry.model_copy(update=update))
            values[name] = replace(values[name], value=value if values[name].is_frequency else min(value, 1.0))
        groups = [
            replace(g, probability=values[g.members[0]].value) if g.members[0] in events else g
            for g in study.logic.common_causes
        ]
        logic = replace(study.logic, events=values, common_causes=groups)
        for row, solve in solvers.items():
            added[sample, row] = solve(logic) - base[row]
    return np.maximum(base + added, 0) * factors


def _scaled(study: Study, path: KeyPath) -> list[str]:
    if path[0] == "failure_data":
        return [str(path[1])]
    if path[0] != "equipment":
        return [study.scenarios[path[:4] if path[0] == "routes" else path[:2]].name]
    item = study.equipment[path[:2]].name
    return [
        s.name for place, s in study.scenarios.items() if place[:2] == path[:2] and _leak(s.name, item) == str(path[3])
    ]
