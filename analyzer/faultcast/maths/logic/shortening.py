"""A formula in the form that is easiest to read."""

from faultcast.maths.logic import cut_sets
from faultcast.maths.logic.compiling import compile_formula
from faultcast.maths.logic.formula import Builder, Formula

_MOST_NAMES = 60
_WORTH_IT = 1.5
"""A flat sum may be this much longer than a nested formula and still read better."""


def readable(formula: Formula) -> Formula:
    """A short formula that repeats a name, as a bridge's does, becomes the sum of its minimal paths."""
    length = formula.lengths()[formula.top]
    named = sum(map(bool, formula.users()[: formula.variables]))
    if not named < length <= _MOST_NAMES:
        return formula
    family = compile_formula(formula)[1]
    by_size = cut_sets.count_by_size(family)
    if sum(size * count for size, count in enumerate(by_size)) > _WORTH_IT * length:
        return formula
    paths = sorted(map(sorted, cut_sets.likeliest(family, [0.5] * formula.variables, sum(by_size))))
    builder = Builder(formula.variables)
    return builder.finish(builder.add("or", [builder.add("and", path) for path in sorted(paths, key=len)]))
