"""Each scenario, resolved as far as it can be without the weather. Bad input is found here."""

from dataclasses import dataclass

from isorisk.errors import BadValue, Problems, quoted
from isorisk.frequency.basic import lognormal_mean, parts_count
from isorisk.harm.toxic import ToxicProbit
from isorisk.outcomes.inventory import Substances
from isorisk.outcomes.source_terms import SourceTerm, source_term
from isorisk.provenance import Ledger
from isorisk.study import Study
from isorisk.study.schema.scenarios import AnyFrequency, LognormalFrequency, PartsCount, Scenario
from isorisk.substances import Substance

_PROBIT_EXAMPLE = "{a: -8.29, b: 0.92, n: 2, concentration: ppm, time: min}"


@dataclass(frozen=True)
class PreparedScenario:
    spec: Scenario
    frequency: float
    substance: Substance
    source: SourceTerm
    probit: ToxicProbit


def prepare_scenarios(study: Study, substances: Substances, ledger: Ledger) -> list[PreparedScenario]:
    prepared, problems = [], Problems()
    for position, scenario in study.scenarios.items():
        try:
            prepared.append(_prepare(scenario, study, substances, ledger))
        except BadValue as error:
            problems.append(
                study.locator.problem(("scenarios", position, *(() if error.key else ["substance"])), error)
            )
    problems.raise_if_any()
    substances.warn_of_unused_entries()
    return prepared


def _prepare(scenario: Scenario, study: Study, substances: Substances, ledger: Ledger) -> PreparedScenario:
    name = quoted(scenario.name)
    scenario.record_defaults(ledger, "scenario", "at", subject=name)
    substance = substances.get(scenario.substance)
    probit = substances.toxic_probit(substance)
    if probit is None:
        raise substance.missing("probit", _PROBIT_EXAMPLE)
    assert substance.molar_mass  # needed by every model, so its absence is reported now
    frequency = _frequency(scenario.frequency)
    if frequency > 0.1:
        ledger.warn("The frequency is above 0.1 per year, which is very high for a major accident.", name)
    source = source_term(scenario.release, substance, study.spec.site, ledger, name)
    return PreparedScenario(scenario, frequency, substance, source, probit)


def _frequency(written: AnyFrequency) -> float:
    if isinstance(written, PartsCount):
        return parts_count((part.count, part.frequency) for part in written.parts)
    if isinstance(written, LognormalFrequency):
        return lognormal_mean(written.median, written.error_factor)
    return written
