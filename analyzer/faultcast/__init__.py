"""Faultcast: which code will need a bug fix next, and how reliable the program is.

The names in `__all__` are the public API; bad input raises `FaultcastError`. Each name is imported
when first used, so that the command line starts quickly.
"""

from faultcast.errors import FaultcastError, LimitError
from faultcast.version import __version__

TYPE_CHECKING = False  # Ctrl-C while `typing` loads would print a traceback.
if TYPE_CHECKING:
    from faultcast.api.repositories import assess_reliability, backtest, check, estimate, explain, scan
    from faultcast.api.systems import solve_blocks, solve_growth, solve_markov, solve_network, solve_tree
    from faultcast.code.results.scan import FunctionRisk, ModuleRisk, ScanResult

__all__ = [
    "FaultcastError",
    "FunctionRisk",
    "LimitError",
    "ModuleRisk",
    "ScanResult",
    "__version__",
    "assess_reliability",
    "backtest",
    "check",
    "estimate",
    "explain",
    "scan",
    "solve_blocks",
    "solve_growth",
    "solve_markov",
    "solve_network",
    "solve_tree",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'faultcast' has no attribute {name!r}")
    import importlib

    home = (
        "code.results.scan" if name[0].isupper() else "api.systems" if "solve" in name else "api.repositories"
    )
    return getattr(importlib.import_module(f"faultcast.{home}"), name)


def __dir__() -> list[str]:
    return __all__
