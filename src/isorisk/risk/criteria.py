"""Verdicts: the risk against a published set of criteria, or the study's own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isorisk.numerals import Array, plain
from isorisk.provenance import FROM_STUDY, Ledger, Source, data_rows, source
from isorisk.risk.result import OutcomeResult, PlaceRisk, Societal, Verdict
from isorisk.study.schema.judgement import Criteria, IndividualLimit, SocietalLimit

ROLES = ("public", "workers")
NEGLIGIBLE = 1e-9  # per year, where published F-N charts end


@dataclass(frozen=True)
class Limits:
    individual: dict[str, tuple[IndividualLimit, Source]]
    societal: tuple[SocietalLimit, Source] | None

    @classmethod
    def of(cls, criteria: Criteria, ledger: Ledger) -> "Limits":
        def rows(name: str) -> list[dict[str, str]]:
            return [row for row in data_rows(__package__, f"{name}.csv") if row["set"] == criteria.set]

        def written(row: dict[str, str]) -> dict[str, str]:
            given = {key: value for key, value in row.items() if value and key not in ("set", "source")}
            return {key: value + " /yr" * (key in ("intolerable", "acceptable")) for key, value in given.items()}

        individual = {
            r["for"]: (IndividualLimit.model_validate(written(r)), source(r["source"]))
            for r in rows("individual_criteria")
        }
        individual |= {limit.subject: (limit, FROM_STUDY) for limit in criteria.individual}
        societal = next(
            ((SocietalLimit.model_validate(written(r)), source(r["source"])) for r in rows("societal_criteria")), None
        )
        societal = (criteria.societal, FROM_STUDY) if criteria.societal else societal
        for _, origin in filter(None, [*individual.values(), societal]):
            ledger.cite("Risk criteria", origin)
            if origin.standing == "recalled":
                ledger.warn(
                    "The criteria are recalled, and not checked against the regulation. Confirm them before use."
                )
        for row in rows("criteria_notes"):
            ledger.warn(row["note"])
        return cls(individual, societal)

    @property
    def of_land(self) -> list[IndividualLimit]:
        return [limit for subject, (limit, _) in self.individual.items() if subject not in (*ROLES, "boundary")]


def exceeds(risk: float | Array, limit: float) -> Any:
    """A risk that equals a limit must not be pushed over it by rounding."""
    return risk * (1 - 1e-6) > limit


def _word(value: float | None, lower: float, upper: float) -> str:
    if value is None:
        return "not assessed"
    return "intolerable" if exceeds(value, upper) else "ALARP" if exceeds(value, lower) else "acceptable"


def weight_under(subject: str, role: str | None, use: str | None, personal: float) -> float:
    """The factor on a place's individual risk under a limit, or 0 if that limit is not for it."""
    return personal if role == subject else float(use == subject or (subject, use) == ("residential", "vulnerable"))


def individual_verdicts(limits: Limits, places: Sequence[PlaceRisk], at_boundary: float | None) -> list[Verdict]:
    """A role is judged by personal risk, and a use of land by the risk of being there all year."""
    verdicts = []
    for subject, (limit, origin) in limits.individual.items():
        own = [place for place in places if weight_under(subject, place.role, place.use, 1)]
        risks = [(place.personal_risk if subject in ROLES else place.individual_risk, place.name) for place in own]
        if subject == "boundary" and at_boundary is not None:
            risks = [(at_boundary, "on or beyond the boundary")]
        value, where = max(risks, default=(None, "the study has no such place"))
        word = _word(value, limit.lower, limit.intolerable)
        verdicts.append(
            Verdict(
                "individual",
                subject,
                word,
                value,
                where,
                limit.intolerable,
                limit.lower,
                origin.citation,
                origin.standing,
            )
        )
    return verdicts


def societal_verdict(limits: Limits, public: Societal | None, endings: Sequence[OutcomeResult]) -> list[Verdict]:
    if not limits.societal:
        return []
    limit, origin = limits.societal
    if limit.per_scenario:
        points = [(e.max_deaths, e.frequency, f"{e.scenario}, {e.effect}, ") for e in endings]
    else:
        points = [(deaths, frequency, "") for deaths, frequency in (public.fn if public else [])]
    # F holds from each point of the curve down to the one before, so each is worst at its own N, or at the line's end.
    judged = [(min(n, limit.most or np.inf), f, name) for n, f, name in points if n >= limit.fewest]
    deaths, value, name = max(
        judged, key=lambda point: point[1] * point[0] ** limit.slope, default=(limit.fewest, 0.0, "")
    )
    lower, upper = (level / deaths**limit.slope for level in (limit.lower, limit.intolerable))
    word, where = _word(value if public else None, lower, upper), f"{name}N = {plain(deaths)}"
    beyond = max((f for n, f, _ in points if n > (limit.most_deaths or np.inf)), default=0.0)
    if beyond > NEGLIGIBLE:
        word, value, where, lower, upper = (
            "intolerable",
            beyond,
            f"over {plain(limit.most_deaths or 0, 6)} deaths",
            NEGLIGIBLE,
            NEGLIGIBLE,
        )
    if not public:
        where = "the study has no public"
    return [
        Verdict(
            "societal", "public", word, value if public else None, where, upper, lower, origin.citation, origin.standing
        )
    ]
