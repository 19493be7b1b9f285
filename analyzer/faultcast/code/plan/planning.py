"""A plan from start to end."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from faultcast.code.history.views.blame import fixes_by_line
from faultcast.code.plan.coupling import coupling_steps, partner_finder
from faultcast.code.plan.crashes import crash_step
from faultcast.code.plan.duplicates import DuplicateSteps
from faultcast.code.plan.magnets import is_often_fixed, magnet_step
from faultcast.code.plan.ordering import best_steps, in_function
from faultcast.code.plan.orphans import orphan_step
from faultcast.code.plan.untested import untested_step
from faultcast.code.project.files import Project
from faultcast.code.refactoring.steps import is_tangled, steps_for
from faultcast.code.results.plan import Plan, Step
from faultcast.code.results.scan import FunctionRisk, ModuleRisk
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.code.stacks.frames import TOP_LEVEL
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA

STEPS = 10
_SHORTEST_FUNCTION = 8
_FUNCTIONS_A_STEP = 12
_path = attrgetter("path")


def make_plan(
    path: str | os.PathLike[str], options: ScanOptions, top: int = STEPS, progress: Progress = silent
) -> Plan:
    return plan_from(analyse_repository(path, replace(options, every_score=False), progress), top)


def plan_from(analysis: Analysis, top: int = STEPS) -> Plan:
    """Coverage and the owner are those that the scan was given."""
    from faultcast.code.calls.imports import imports_among
    from faultcast.code.plan.cycles import cycle_steps

    with analysis.reopen() as project:
        plan = Planner(analysis, project).plan(top)
        imports = imports_among(analysis.evidence.files, analysis.manifests, project.read)
    owners = {module.path: module.owners for module in analysis.result.modules}
    plan.cycles = cycle_steps(imports, owners)
    for step in plan.cycles:
        step.owners = owners[step.path]
    return plan


class Planner:
    """Plans for any part of one scan. A function is searched for steps only once."""

    def __init__(self, analysis: Analysis, project: Project) -> None:
        self._analysis, self._project, result = analysis, project, analysis.result
        self._activity = analysis.evidence.activity
        self._rows = {id(function): row for row, function in enumerate(analysis.functions)}
        self._owners = {module.path: module.owners for module in result.modules}
        gaps = result.coverage.functions if result.coverage else []
        self._gaps = {(gap.path, gap.name, gap.start_line): gap for gap in gaps}
        self._duplicates = DuplicateSteps(result.duplication)
        self._crashes = {crashed.place: crashed for crashed in result.crashes or ()}
        self._found: dict[int, list[Step]] = {}
        self._partners_of = self._activity and partner_finder(self._activity.history)

    def plan(self, top: int = STEPS) -> Plan:
        result = self._analysis.result
        steps = self.best(result.functions, result.modules, top)
        return Plan(SCHEMA, result.revision, result.history, result.model, steps, result.notices)

    def best(self, functions: Sequence[FunctionRisk], modules: Sequence[ModuleRisk], top: int) -> list[Step]:
        """`functions` come riskiest first."""
        steps = self.function_steps(functions, max(top, STEPS) * _FUNCTIONS_A_STEP)
        steps += self.duplicate_steps(modules)
        if self._partners_of:
            steps += self._owned(coupling_steps(modules, self._analysis.evidence.files, self._partners_of))
        at_top_level = (self._crashes.get((module.path, TOP_LEVEL, 1)) for module in modules)
        steps += self._owned(crash_step(crashed, None) for crashed in at_top_level if crashed)
        return best_steps(steps, top)

    def function_steps(self, functions: Sequence[FunctionRisk], most_searched: int) -> list[Step]:
        """Every step in the first functions, and the crashes and the lines to test in all."""
        sizeable = [function for function in functions if function.metrics.loc >= _SHORTEST_FUNCTION]
        searched = sizeable[:most_searched]
        new = sorted((function for function in searched if id(function) not in self._found), key=_path)
        for path, members in groupby(new, _path):
            self._search_file(path, list(members))
        gaps = ((each, self._gaps.get((each.path, each.name, each.start_line))) for each in sizeable)
        tests = (untested_step(function, gap) for function, gap in gaps if gap)
        seen = ((each, self._crashes.get((each.path, each.name, each.start_line))) for each in functions)
        crashes = (crash_step(crashed, function) for function, crashed in seen if crashed)
        found = (step for function in searched for step in self._found[id(function)])
        return [*found, *self._owned(tests), *self._owned(crashes)]

    def duplicate_steps(self, modules: Sequence[ModuleRisk]) -> list[Step]:
        return self._owned(self._duplicates.within(module.path for module in modules))

    def _search_file(self, path: str, functions: list[FunctionRisk]) -> None:
        is_wanted = any(is_tangled(function.metrics) for function in functions)
        content, activity = self._project.read(path) if is_wanted else None, self._activity
        is_wanted = any(map(is_often_fixed, functions))
        fixes = fixes_by_line(activity.history, path) if activity and is_wanted else {}
        for function in functions:
            steps: list[Step | None] = []
            if content and is_tangled(function.metrics):
                simplifying = steps_for(path, content, function.name, function.start_line)
                steps += (in_function(step, function) for step in simplifying)
            if activity:
                steps.append(orphan_step(function, self._rows[id(function)], activity))
                steps.append(magnet_step(function, fixes, activity) if is_often_fixed(function) else None)
            self._found[id(function)] = self._owned(steps)

    def _owned(self, steps: Iterable[Step | None]) -> list[Step]:
        found = [step for step in steps if step]
        for step in found:
            step.owners = self._owners[step.path]
        return found
