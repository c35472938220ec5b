"""What every step of a scenario needs at hand: the study's settings, and the ledger to report to."""

from dataclasses import dataclass
from typing import Any

from isorisk.errors import quoted
from isorisk.physics.atmosphere import Air, Atmosphere, inverse_obukhov_length
from isorisk.provenance import Ledger
from isorisk.study.schema.scenarios import Scenario
from isorisk.study.schema.section import Section
from isorisk.study.schema.study_file import StudyFile
from isorisk.study.weather import WeatherCase


@dataclass(frozen=True)
class Context:
    study: StudyFile
    scenario: Scenario
    ledger: Ledger

    @property
    def air(self) -> Air:
        site = self.study.site
        return Air(site.temperature, site.pressure, site.humidity)

    def atmosphere(self, weather: WeatherCase) -> Atmosphere:
        spec, roughness = weather.spec, self.site("roughness")
        spec.record_defaults(self.ledger, "weather.classes", "wind_height")
        self.site("humidity")
        inverse = (
            1 / spec.obukhov_length if spec.obukhov_length else inverse_obukhov_length(str(spec.stability), roughness)
        )
        return Atmosphere(self.air, spec.wind_speed, spec.wind_height, roughness, inverse, spec.mixing_height)

    def site(self, name: str) -> Any:
        self.study.site.record_defaults(self.ledger, "site", name)
        return getattr(self.study.site, name)

    def model(self, name: str) -> Any:
        """A setting under `models`, listed among the defaults if the study left it out."""
        self.study.models.record_defaults(self.ledger, "models", name)
        return getattr(self.study.models, name)

    def value(self, section: Section, prefix: str, name: str) -> Any:
        """Likewise for a setting of the scenario's own."""
        section.record_defaults(self.ledger, prefix, name, subject=quoted(self.scenario.name))
        return getattr(section, name)

    def assume(self, setting: str, value: str) -> None:
        """Record a default that had to be worked out."""
        self.ledger.default(setting, value, quoted(self.scenario.name))

    def warn(self, message: str) -> None:
        self.ledger.warn(message, quoted(self.scenario.name))

    def cite(self, what: str, source: str) -> None:
        self.ledger.cite(what, source)
