"""Common-cause failure: each member of a group fails alone, or by an event that it shares with others."""

import math
from dataclasses import replace
from itertools import combinations

from isorisk.errors import InputError, quoted
from isorisk.frequency.trees.logic import BasicEvent, CommonCause, Gate, Logic

MOST_MEMBERS = 10
FIRST_LEVEL = {"beta": 2, "mgl": 2, "alpha": 1, "phi": 1}  # the number of failures that the first factor is for


def shares(group: CommonCause) -> dict[int, float]:
    """For each k, the probability that one particular set of k members fails together, over a member's total."""
    size, factors = len(group.members), group.factors
    match group.model:
        case "beta":
            (beta,) = factors.values()
            return {1: 1 - beta, size: beta}
        case "mgl":
            return {
                k: math.prod(factors[i] for i in range(2, k + 1))
                * (1 - factors.get(k + 1, 0))
                / math.comb(size - 1, k - 1)
                for k in range(1, max(factors) + 1)
            }
        case "alpha":  # for tests that are not staggered
            weight = sum(k * alpha for k, alpha in factors.items())
            return {k: k * alpha / weight / math.comb(size - 1, k - 1) for k, alpha in factors.items()}
    return dict(factors)


def _fault(group: CommonCause) -> str | None:
    size, levels, first = len(group.members), sorted(group.factors), FIRST_LEVEL[group.model]
    if not 2 <= size <= MOST_MEMBERS or len(set(group.members)) < size:
        return f"it needs 2 to {MOST_MEMBERS} different members."
    if not all(0 <= value <= 1 for value in (group.probability, *group.factors.values())):
        return "its probability and factors must be from 0 to 1."
    if group.model == "beta":
        return None if len(levels) == 1 else "the beta model has one factor."
    if not levels or levels != list(range(first, first + len(levels))) or levels[-1] > size:
        return f"its factors must be for {first}, {first + 1} and so on failures, up to {size} at most."
    if group.model != "mgl" and abs(sum(group.factors.values()) - 1) > (1e-4 if group.model == "phi" else 0.5):
        return "its factors must sum to 1."
    return None


def expanded(logic: Logic) -> Logic:
    """The same logic with each member made an OR gate over the group's events."""
    gates, events = dict(logic.gates), dict(logic.events)
    for group in logic.common_causes:
        taken = [name for name in group.members if name not in events]
        if fault := _fault(group) or (taken and f"{quoted(taken[0])} is not a basic event, or is in another group."):
            raise InputError(group.place.problem(f"common cause {quoted(group.name)}", fault, "Correct the group."))
        causes: dict[str, list[str]] = {member: [] for member in group.members}
        for size, share in shares(group).items():
            for together in combinations(group.members, size):
                name = f"{together[0]} (alone)" if size == 1 else f"{' + '.join(together)} (common cause)"
                events[name] = BasicEvent(share * group.probability, place=group.place)
                for member in together:
                    causes[member].append(name)
        for member, inputs in causes.items():
            gates[member] = Gate("or", tuple(inputs), label=events.pop(member).label, place=group.place)
    return replace(logic, gates=gates, events=events, common_causes=[])
