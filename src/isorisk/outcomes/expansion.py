"""Scenario × weather × ignition: every outcome of a study, with its frequency and footprint."""

from collections.abc import Callable
from dataclasses import dataclass

from isorisk.outcomes import textbook
from isorisk.outcomes.inventory import Substances
from isorisk.outcomes.model import Outcome
from isorisk.outcomes.scenarios import PreparedScenario, prepare_scenarios, warn_of_idle_settings
from isorisk.provenance import Ledger
from isorisk.study import Study

Progress = Callable[[str, int, int], None]  # stage, steps done, steps in all


@dataclass(frozen=True)
class Expansion:
    scenarios: list[PreparedScenario]
    outcomes: list[Outcome]
    substances: Substances


def check_scenarios(study: Study) -> None:
    """Raise what `expand` would raise, without the cost of the footprints."""
    prepare_scenarios(study, Substances(study.spec, Ledger()), Ledger())


def expand(study: Study, ledger: Ledger, progress: Progress) -> Expansion:
    substances = Substances(study.spec, ledger)
    scenarios = prepare_scenarios(study, substances, ledger)
    substances.warn_of_unused_entries()
    if study.spec.models.dispersion == "gaussian":
        textbook.warn_of_places_too_near((scenario.spec.at for scenario in scenarios), study, ledger)
    outcomes = []
    for index, scenario in enumerate(scenarios):
        for weather in study.weather:
            for branch in scenario.branches(weather):
                if branch.probability and (footprint := branch.footprint):
                    frequency = scenario.frequency * weather.probability * branch.probability
                    at, rose = scenario.spec.at, branch.rose or weather.rose
                    elsewhere = branch.elsewhere and (branch.elsewhere[0], branch.elsewhere[1].footprint)
                    outcomes.append(
                        Outcome(index, branch.name, weather.name, frequency, at, rose, footprint, elsewhere)
                    )
        progress("Consequences", index + 1, len(scenarios))
    warn_of_idle_settings(study, ledger)
    return Expansion(scenarios, outcomes, substances)
