"""Join call sites to the functions they run, across the files of a project."""

from collections.abc import Mapping
from types import MappingProxyType

from faultcast.code.calls.graph import CallGraph, Outline, outlines_of
from faultcast.code.calls.parts import join, split
from faultcast.code.calls.resolve.edges import collect_graph
from faultcast.code.calls.resolve.hierarchy import link_types
from faultcast.code.calls.resolve.program import Program
from faultcast.code.calls.resolve.solver import Solver
from faultcast.code.source.units import SourceFile
from faultcast.collector import collector_paused


def build_call_graph(
    files: Mapping[str, SourceFile], manifests: Mapping[str, bytes] = MappingProxyType({})
) -> CallGraph:
    """Both mappings are keyed by path from the project's root, with `/` between folders."""
    return join([resolve_calls(*part) for part in split(outlines_of(files), manifests).values()])


def resolve_calls(outlines: Mapping[str, Outline], manifests: Mapping[str, bytes]) -> CallGraph:
    """For the files of one family of languages."""
    with collector_paused():
        program = Program(outlines, manifests)
        solver = Solver(program)
        link_types(program, solver)
        solver.solve()
        return collect_graph(program, solver)
