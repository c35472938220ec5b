"""Each scenario, resolved as far as it can be without the weather. Bad input is found here."""

from collections.abc import Callable
from dataclasses import dataclass

from isorisk.errors import BadValue, Problems, quoted
from isorisk.frequency.basic import lognormal_mean, parts_count
from isorisk.outcomes.branches import Branch, Burning, Release
from isorisk.outcomes.context import Context
from isorisk.outcomes.events import event_branches
from isorisk.outcomes.fires import Flammability, pool_fuel
from isorisk.outcomes.hazards.clouds import Toxicity
from isorisk.outcomes.ignition import ignition_chances
from isorisk.outcomes.inventory import Substances
from isorisk.outcomes.sources.releases import source_term
from isorisk.outcomes.sources.term import SourceTerm
from isorisk.physics.constants import gas_density
from isorisk.provenance import Ledger
from isorisk.study import Study
from isorisk.study.schema.releases import AnyRelease
from isorisk.study.schema.scenarios import AnyFrequency, LognormalFrequency, PartsCount, Scenario
from isorisk.study.weather import WeatherCase
from isorisk.substances import Substance

_PROBIT_EXAMPLE = "{a: ..., b: ..., n: ..., concentration: ppm, time: min}"


@dataclass(frozen=True)
class PreparedScenario:
    spec: Scenario
    frequency: float  # 0 where the study gives none
    source: SourceTerm
    branches: Callable[[WeatherCase], list[Branch]]


def prepare_scenarios(study: Study, substances: Substances, ledger: Ledger) -> list[PreparedScenario]:
    prepared, problems = [], Problems()
    for position, scenario in study.scenarios.items():
        try:
            prepared.append(_prepare(Context(study.spec, scenario, ledger), substances))
        except BadValue as error:
            problems.append(
                study.locator.problem(("scenarios", position, *(() if error.key else ["substance"])), error)
            )
    problems.raise_if_any()
    study.spec.site.record_defaults(ledger, "site", "temperature", "pressure")
    return prepared


def require_frequencies(study: Study) -> None:
    error = BadValue("this key is missing.", 'Risk needs it: add a value such as "1e-5 /yr".', ("frequency",))
    without = [position for position, scenario in study.scenarios.items() if scenario.frequency is None]
    Problems(study.locator.problem(("scenarios", position), error) for position in without).raise_if_any()


def _prepare(context: Context, substances: Substances) -> PreparedScenario:
    scenario = context.scenario
    context.value(scenario, "scenario", "at")
    frequency = _frequency(scenario.frequency or 0.0)
    if frequency > 0.1:
        context.warn("The frequency is above 0.1 per year, which is very high for a major accident.")
    substance = substances.get(scenario.substance) if scenario.substance else None
    if event := scenario.event:
        stated = SourceTerm(event.type.replace("_", " "), getattr(event, "mass", None) or 0.0)
        return PreparedScenario(scenario, frequency, stated, event_branches(event, substance, context))
    assert scenario.release and substance
    release = _release(scenario.release, substance, substances, context)
    return PreparedScenario(scenario, frequency, release.source, release.branches)


def _release(spec: AnyRelease, substance: Substance, substances: Substances, context: Context) -> Release:
    air, probit, burns = context.air, substances.toxic_probit(substance), substance.has("lower_flammable_limit")
    if not probit and not burns:
        error = substance.missing("probit", _PROBIT_EXAMPLE)
        raise BadValue(error.cause, f"{error.remedy} If it burns, give lower_flammable_limit and heat_of_combustion.")
    pure = gas_density(substance.molar_mass, air.temperature, air.pressure)
    toxicity = Toxicity(probit, substances.injury_probit(substance), pure) if probit else None
    if not probit and (substance.has("acutely_toxic") or not substance.entry):
        context.warn(f"No toxic probit is known for {substance.name}, so only its fires and explosions are counted.")
    if not burns and not substance.entry:
        context.warn(f"No flammable limit is known for {substance.name}, so it is taken not to burn.")
    if substance.entry and substance.entry.name in ("hydrogen fluoride", "nitrogen dioxide"):
        context.warn(f"The molecules of {substance.entry.name} cluster, which makes its cloud denser than is modelled.")
    source, burning = source_term(spec, substance, context), None
    if burns:
        flammability = Flammability.of(substance)
        chances = ignition_chances(source, flammability.reactivity, bool(probit), context)
        lit = source.spill and (chances.immediate or chances.delayed)
        burning = Burning(flammability, pool_fuel(substance, context) if lit else None, chances)
    elif context.scenario.given("ignition"):
        raise BadValue(
            f"{substance.name} is not known to burn.", "Remove this, or give its lower_flammable_limit.", ("ignition",)
        )
    return Release(source, toxicity, burning, context)


def _frequency(written: AnyFrequency) -> float:
    if isinstance(written, PartsCount):
        return parts_count((part.count, part.frequency) for part in written.parts)
    if isinstance(written, LognormalFrequency):
        return lognormal_mean(written.median, written.error_factor)
    return written


def warn_of_idle_settings(study: Study, ledger: Ledger) -> None:
    """Once every outcome is computed: a setting that no model read would otherwise seem to have counted."""
    spec = study.spec
    models = spec.models.model_fields_set - {"dispersion", "probits"}
    idle = [f"models.{name}" for name in sorted(models)] + [
        f"site.{name}" for name in ("roughness", "sunshine") if spec.site.given(name)
    ]
    if idle := [setting for setting in idle if not ledger.was_used(setting)]:
        ledger.warn(f"With these scenarios and models, nothing depends on {', '.join(idle)}.")
    for scenario in study.scenarios.values():
        name = quoted(scenario.name)
        for key in sorted(scenario.congestion.model_fields_set):
            if not ledger.was_used(f"congestion.{key}", name):
                ledger.warn(f"Nothing depends on congestion.{key}: the model or the outcomes do not use it.", name)
