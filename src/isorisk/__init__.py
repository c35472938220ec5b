"""Quantitative risk assessment of major industrial accidents.

The names here are the public API. The modules beneath may change in any release.
"""

import importlib
from typing import TYPE_CHECKING

from isorisk._version import __version__
from isorisk.errors import InputError, Problem

if TYPE_CHECKING:
    from isorisk.api import build_study, compare, compute_effects, explain, load_study, risk_indices, run, write_results
    from isorisk.effects.result import Effects
    from isorisk.risk.comparison import Comparison
    from isorisk.risk.explanation import Explanation
    from isorisk.risk.indices import Indices
    from isorisk.risk.result import Result
    from isorisk.study import Study

__all__ = [
    "Comparison",
    "Effects",
    "Explanation",
    "Indices",
    "InputError",
    "Problem",
    "Result",
    "Study",
    "__version__",
    "build_study",
    "compare",
    "compute_effects",
    "explain",
    "load_study",
    "risk_indices",
    "run",
    "write_results",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Load the numerical libraries only when they are needed, so that `isorisk --help` is instant."""
        if name in __all__:
            return getattr(importlib.import_module("isorisk.api"), name)
        raise AttributeError(f"module 'isorisk' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
