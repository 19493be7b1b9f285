"""Faultcast: which code will need a bug fix next, and how reliable the program is.

The names in `__all__` are the public API; bad input raises `FaultcastError`. Each name is imported
when first used, so that the command line starts quickly.
"""

from faultcast.errors import FaultcastError, LimitError
from faultcast.version import __version__

TYPE_CHECKING = False  # Ctrl-C while `typing` loads would print a traceback.
if TYPE_CHECKING:
    from faultcast.api.evidence import probe, prove, review
    from faultcast.api.repositories import (
        assess_reliability,
        backtest,
        check,
        estimate,
        explain,
        plan,
        scan,
        trend,
    )
    from faultcast.api.systems import solve_blocks, solve_growth, solve_markov, solve_network, solve_tree
    from faultcast.code.results.plan import Plan
    from faultcast.code.results.probe import ProbeResult
    from faultcast.code.results.review import JudgedClaim, ReviewResult
    from faultcast.code.results.scan import FunctionRisk, ModuleRisk, ScanResult
    from faultcast.code.results.trend import Trend

__all__ = [
    "FaultcastError",
    "FunctionRisk",
    "JudgedClaim",
    "LimitError",
    "ModuleRisk",
    "Plan",
    "ProbeResult",
    "ReviewResult",
    "ScanResult",
    "Trend",
    "__version__",
    "assess_reliability",
    "backtest",
    "check",
    "estimate",
    "explain",
    "plan",
    "probe",
    "prove",
    "review",
    "scan",
    "solve_blocks",
    "solve_growth",
    "solve_markov",
    "solve_network",
    "solve_tree",
    "trend",
]
_HOMES = {
    "api.evidence": "probe prove review",
    "api.repositories": "assess_reliability backtest check estimate explain plan scan trend",
    "api.systems": "solve_blocks solve_growth solve_markov solve_network solve_tree",
    "code.results.plan": "Plan",
    "code.results.probe": "ProbeResult",
    "code.results.review": "JudgedClaim ReviewResult",
    "code.results.scan": "FunctionRisk ModuleRisk ScanResult",
    "code.results.trend": "Trend",
}


def __getattr__(name: str) -> object:
    import importlib

    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(importlib.import_module(f"faultcast.{home}"), name)
    raise AttributeError(f"module 'faultcast' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
