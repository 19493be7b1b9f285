"""A plan from start to end."""

import os
from collections.abc import Iterator, Sequence

from faultcast.code.plan.coupling import coupling_steps
from faultcast.code.plan.magnets import magnet_steps
from faultcast.code.plan.ordering import best_steps, in_function
from faultcast.code.plan.orphans import orphan_steps
from faultcast.code.plan.untested import untested_steps
from faultcast.code.project.files import Project
from faultcast.code.refactoring.steps import is_tangled, steps_for
from faultcast.code.results.plan import Plan, Step
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA

STEPS = 10
_SHORTEST_FUNCTION = 8
_FUNCTIONS_A_STEP = 12


def make_plan(
    path: str | os.PathLike[str], options: ScanOptions, top: int = STEPS, progress: Progress = silent
) -> Plan:
    return plan_from(analyse_repository(path, options, progress), top)


def plan_from(analysis: Analysis, top: int = STEPS) -> Plan:
    """Coverage and the owner are those that the scan was given."""
    result = analysis.result
    steps = best_steps(_candidates(analysis, max(top, STEPS) * _FUNCTIONS_A_STEP), top)
    owners = {module.path: module.owners for module in result.modules}
    for step in steps:
        step.owners = owners[step.path]
    return Plan(SCHEMA, result.revision, result.history, result.model, steps, result.notices)


def _candidates(analysis: Analysis, most_functions: int) -> Iterator[Step]:
    result, activity = analysis.result, analysis.evidence.activity
    sizeable = [function for function in result.functions if function.metrics.loc >= _SHORTEST_FUNCTION]
    riskiest = sizeable[:most_functions]
    with analysis.reopen() as project:
        yield from _simplifying_steps(riskiest, project)
    if result.coverage:
        yield from untested_steps(sizeable, result.coverage)
    if activity:
        wanted = set(map(id, riskiest))
        yield from orphan_steps({r: f for r, f in enumerate(analysis.functions) if id(f) in wanted}, activity)
        yield from magnet_steps(riskiest, activity)
        yield from coupling_steps(result.modules, analysis.evidence.files, activity.history)


def _simplifying_steps(functions: Sequence[FunctionRisk], project: Project) -> Iterator[Step]:
    # In the order of their files, each of which is then parsed once.
    for function in sorted(functions, key=lambda function: function.path):
        if is_tangled(function.metrics) and (content := project.read(function.path)):
            for step in steps_for(function.path, content, function.name, function.start_line):
                yield in_function(step, function)
