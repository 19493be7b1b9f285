"""A project's standing warnings, in the order of the risk of their functions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from faultcast.code.lint.warning import LintWarning
from faultcast.code.results.lint import RankedWarning
from faultcast.code.results.scan import FunctionRisk


def rank_warnings(warnings: Iterable[LintWarning], functions: Sequence[FunctionRisk]) -> list[RankedWarning]:
    by_path = defaultdict(list)
    for function in functions:
        by_path[function.path].append(function)
    ranked = []
    for path, line, _, rule, message, _ in sorted(warnings):
        holders = (function for function in by_path[path] if function.start_line <= line <= function.end_line)
        inner = min(holders, key=lambda function: function.end_line - function.start_line, default=None)
        name, risk = (inner.name, inner.risk) if inner else (None, None)
        ranked.append(RankedWarning(path, line, rule, message, name, risk))
    return sorted(ranked, key=lambda warning: 1 if warning.risk is None else -warning.risk)
