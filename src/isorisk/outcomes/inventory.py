"""The study's substances: its own values laid over the built-in ones."""

from typing import Any

from isorisk.errors import did_you_mean, quoted
from isorisk.harm.toxic import ToxicProbit, published_probit
from isorisk.provenance import FROM_STUDY, Ledger, Source
from isorisk.study.schema.study_file import StudyFile
from isorisk.study.schema.substances import ProbitValues, SubstanceValues
from isorisk.substances import Substance
from isorisk.substances.catalogue import identity


class Substances:
    def __init__(self, spec: StudyFile, ledger: Ledger) -> None:
        self._spec = spec
        self._ledger = ledger
        self._own = {identity(name): values for name, values in spec.substances.items()}
        self.in_use: dict[str, Substance] = {}
        self.probits: dict[str, ToxicProbit | None] = {}

    def get(self, name: str) -> Substance:
        key = identity(name)
        if key not in self.in_use:
            own = self._own.get(key, SubstanceValues())
            self.in_use[key] = Substance(name, own.properties(), own.based_on, self._ledger)
        return self.in_use[key]

    def toxic_probit(self, substance: Substance) -> ToxicProbit | None:
        if substance.name not in self.probits:
            self.probits[substance.name] = self._choose_probit(substance)
        return self.probits[substance.name]

    def injury_probit(self, substance: Substance) -> ToxicProbit | None:
        own = self._own.get(identity(substance.name))
        return _from_study(own.injury_probit) if own and own.injury_probit else None

    def values_used(self) -> list[dict[str, Any]]:
        """Every value that a model asked for, with its source."""
        rows: list[dict[str, Any]] = []
        for substance in self.in_use.values():
            found: list[tuple[str, Any, str, float | None, Source]] = [
                (used.name, used.value, used.unit, used.temperature, used.source) for used in substance.used.values()
            ]
            if probit := self.probits.get(substance.name):
                found.append(("toxic_probit", str(probit), "", None, probit.source))
            rows += [
                {"substance": substance.name, "property": name, "value": value, "unit": unit}
                | {"temperature": temperature, "citation": origin.citation, "standing": origin.standing}
                for name, value, unit, temperature, origin in found
            ]
        return rows

    def warn_of_unused_entries(self) -> None:
        """A misspelt entry would leave the built-in values in force without anyone noticing."""
        for name in self._spec.substances:
            if identity(name) not in self.in_use:
                hint = did_you_mean(name, (substance.name for substance in self.in_use.values()))
                self._ledger.warn(f"No scenario uses the values given for {quoted(name)}. {hint}".strip())

    def _choose_probit(self, substance: Substance) -> ToxicProbit | None:
        own = self._own.get(identity(substance.name))
        if own and own.probit:
            return _from_study(own.probit)
        probit = published_probit(substance.entry.name, self._spec.models.probits) if substance.entry else None
        if probit:
            self._spec.models.record_defaults(self._ledger, "models", "probits")
            if probit.caution:
                self._ledger.warn(f"The probit of {substance.name} is doubtful: {probit.caution}")
        return probit


def _from_study(given: ProbitValues) -> ToxicProbit:
    return ToxicProbit(given.a, given.b, given.n, given.concentration, given.time, FROM_STUDY)
