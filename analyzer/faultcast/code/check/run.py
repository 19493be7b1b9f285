"""A check from start to end."""

import os
from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from faultcast.cache import Cache
from faultcast.code.check import comparison as comparisons
from faultcast.code.check.baseline import Baseline, parse_baseline
from faultcast.code.check.comparison import Comparison
from faultcast.code.check.findings import Cited, add_steps, function_findings
from faultcast.code.check.insights import Insights, read_insights
from faultcast.code.check.result import build_result, opening_notices
from faultcast.code.check.scope import CheckScope
from faultcast.code.check.scored import ScoredChange, beyond, read_change
from faultcast.code.check.sides import Sides, open_sides
from faultcast.code.check.state import WholeState, read_state
from faultcast.code.hints.change import Inputs, Stage
from faultcast.code.history.git.repository import find_repository
from faultcast.code.project.files import Project
from faultcast.code.results.check import CheckResult
from faultcast.errors import FaultcastError
from faultcast.files import real_path
from faultcast.progress import Progress, silent


class CheckOptions(Inputs, frozen=True):
    """With none of `staged`, `base`, `work_tree` and `everything`, the environment decides."""

    files: Sequence[str] = ()
    """Files or folders, from the folder that is checked. Empty for all."""
    staged: bool = False
    base: str | None = None
    head: str | None = None
    work_tree: bool = False
    everything: bool = False
    reliability: bool | None = None
    """None: for a branch outside a hook, and wherever it has a limit."""
    whole_state: bool | None = False
    """Also find all that breaks a rule, old or new. None: only in a GitHub or GitLab pipeline."""
    update_baseline: bool = False
    model: str | None = None
    cache: bool = True
    overrides: Mapping[str, Any] = {}
    """Values that replace those of the settings' `check` table."""


def check_change(
    path: str | os.PathLike[str] = ".", options: CheckOptions | None = None, progress: Progress = silent
) -> CheckResult:
    """Check a change in the repository that holds `path`."""
    options = options or CheckOptions()
    with Project(repository_root(path), with_rules=False) as project:
        comparison, cache = _choose(project, options), Cache.open(options.cache)
        project.load_rules(comparison.head)
        project.subprojects.override_limits(options.overrides)
        baseline = _read_baseline(project, options)
        every = [open_sides(project, comparison, base, cache, progress) for base in comparison.bases]
        scope = CheckScope(every[0], Path(path), options.files)
        notices = opening_notices(every[0], comparison, own_branch=bool(options.base and not options.head))
        change, cited, whole = None, list[Cited](), _wants_reliability(project, comparison, options)
        if paths := _own_paths(every, scope):
            changes = [read_change(sides, paths, options.model, whole=whole) for sides in every]
            cited = _worse_than_all(changes, baseline)
            change = reduce(beyond, changes)
        insights = Insights()
        if not every[0].everything:
            insights = read_insights(every, scope, change, options, _stage(comparison), whole=whole)
        if options.update_baseline:
            from faultcast.code.check.accepting import update_baseline

            notices.append(update_baseline(every[0], scope, change, cited, baseline))
        add_steps(every[0], cited)
        state = _whole_state(every[0], comparison, scope, options, baseline)
        return build_result(comparison, every[0], change, cited, insights, state, notices)


def repository_root(path: str | os.PathLike[str]) -> Path:
    folder = real_path(path)
    if (folder / ".git").exists():
        return folder  # Where hooks run: it saves a call of git.
    repository = find_repository(folder)
    if repository is None:
        raise FaultcastError(
            f"{folder} is not in a git repository. For a plain folder, use `faultcast scan`."
        )
    return repository.work_tree or repository.git_dir


def _read_baseline(project: Project, options: CheckOptions) -> Baseline:
    """One that is to be written, or that the command line names, is the file on disk."""
    name = project.settings.check.baseline
    on_disk = options.update_baseline or "baseline" in options.overrides
    return parse_baseline(project.read_or_refuse(name) if on_disk else project.read_rule(name), name)


def _choose(project: Project, options: CheckOptions) -> Comparison:
    repository, tip = project.repository, project.revision
    if repository is None:
        raise FaultcastError(f"{project.root / '.git'} is not a git repository. Check it with `git status`.")
    if options.base is not None:
        found = comparisons.branch(
            repository, options.base, repository.commit(options.head) if options.head else tip
        )
        if options.work_tree:
            return comparisons.uncommitted(repository, tip, "work-tree")._replace(bases=found.bases)
        return found
    if options.staged or options.work_tree:
        return comparisons.uncommitted(repository, tip, "staged" if options.staged else "work-tree")
    if options.everything:
        return comparisons.uncommitted(repository, tip, "all")
    return comparisons.from_environment(repository, tip, os.environ)


def _own_paths(every: list[Sides], scope: CheckScope) -> list[str]:
    """A file that equals one parent's version is not a merge's doing."""
    common = set.intersection(*(set(sides.paths) for sides in every))
    return [path for path in every[0].paths if path in common and path in scope]


def _wants_reliability(project: Project, comparison: Comparison, options: CheckOptions) -> bool:
    if comparison.compared == "all" or len(comparison.bases) > 1:
        return False
    if options.reliability is not None:
        return options.reliability
    is_branch = options.base is not None or (comparison.head is not None and not comparison.in_hook)
    return is_branch or project.settings.check.max_reliability_drop is not None


def _stage(comparison: Comparison) -> Stage:
    return "hook" if comparison.in_hook or comparison.compared == "staged" else "ci"


def _whole_state(
    sides: Sides, comparison: Comparison, scope: CheckScope, options: CheckOptions, baseline: Baseline
) -> WholeState:
    on_platform = comparisons.reports_to_platform(sides.repository, os.environ)
    if sides.everything or not (on_platform if options.whole_state is None else options.whole_state):
        return WholeState()
    main_line = on_platform and comparisons.is_main_line(os.environ)
    return read_state(sides, comparison, scope, options.model, baseline, main_line=main_line)


def _worse_than_all(changes: list[ScoredChange], baseline: Baseline) -> list[Cited]:
    """A merge answers only for the functions that are worse than in each of its parents."""
    first, *others = (list(function_findings(change, baseline)) for change in changes)
    places = [{cited.pair.place for cited in found} for found in others]
    return [cited for cited in first if all(cited.pair.place in found for found in places)]
