"""Short ways to measure a snippet."""

from faultcast.code.source.analysis import analyse
from faultcast.code.source.units import SourceFile


def measured(name, code, **options):
    result = analyse(name, code.encode() if isinstance(code, str) else code, links=False, **options)
    assert isinstance(result, SourceFile), result
    return result


def complexities(name, code, **options):
    return [(f.name, f.metrics.cyclomatic) for f in measured(name, code, **options).functions]


def only(name, code, **options):
    (function,) = measured(name, code, **options).functions
    return function
