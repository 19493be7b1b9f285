"""A check from start to end."""

import contextlib
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from faultcast.cache import Cache
from faultcast.code.check import comparison as comparisons
from faultcast.code.check.baseline import Baseline, parse_baseline, size_of, write_baseline
from faultcast.code.check.comparison import Comparison
from faultcast.code.check.findings import baseline_keys
from faultcast.code.check.judging import Review, Terms, review_change
from faultcast.code.check.sides import Sides
from faultcast.code.check.verdict import conclude
from faultcast.code.history.git import find_repository
from faultcast.code.history.staging import has_uncommitted_edits
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.results.check import CheckResult
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.settings import load_settings
from faultcast.version import SCHEMA


class CheckOptions(NamedTuple):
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
    with Project(repository_root(path)) as project:
        limits = msgspec.structs.replace(project.settings.check, **options.overrides)
        project.settings = msgspec.structs.replace(project.settings, check=limits)
        comparison = _choose(project, options)
        result = CheckResult(SCHEMA, "pass", comparison.compared, comparison.bases[0], comparison.head)
        result.notices += _opening_notices(project, comparison, options)
        baseline = parse_baseline(project.read(limits.baseline), limits.baseline)
        terms = Terms(baseline, Cache.open(options.cache), options.model, progress)
        every = [Sides(project, comparison, base, terms.cache, progress) for base in comparison.bases]
        scopes = [_scope(project, every[0], Path(path), name) for name in options.files]
        paths = _own_paths(every, scopes)
        result.files = len(paths)
        if comparison.head and (edited := _edited_rules(every[0])):
            result.notices.append(f"This change edits the gate's own rules: {', '.join(edited)}.")
        review = Review([], [])
        if paths:
            whole = _wants_reliability(project, comparison, options)
            review = review_change(every[0], paths, terms, result, whole=whole)
            for other in every[1:]:
                review = _beyond(review, other, paths, terms, result)
        if options.update_baseline:
            _update_baseline(every[0], paths, scopes, review, baseline, result)
        conclude(review, limits, result, is_merge=len(every) > 1)
    return result


def repository_root(path: str | os.PathLike[str]) -> Path:
    folder = Path(os.path.realpath(path))
    if (folder / ".git").exists():
        return folder  # Where hooks run: it saves a call of git.
    repository = find_repository(folder)
    if repository is None:
        raise FaultcastError(
            f"{folder} is not in a git repository. For a plain folder, use `faultcast scan`."
        )
    return repository.work_tree or repository.git_dir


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


def _opening_notices(project: Project, comparison: Comparison, options: CheckOptions) -> list[str]:
    own_branch = options.base and not options.head and comparison.head
    if own_branch and project.repository and has_uncommitted_edits(project.repository):
        return ["Edits that are not committed were left out. Add --work-tree to include them."]
    return [comparison.notice] if comparison.notice else []


def _edited_rules(sides: Sides) -> list[str]:
    """A branch is checked under its own settings, so its reviewers must hear when it changes them."""
    edited = sorted(sides.touched & {"faultcast.toml", sides.project.settings.check.baseline})
    if "pyproject.toml" not in sides.touched:
        return edited
    versions = (
        sides.read_blob(sides.base_listing().get("pyproject.toml")),
        sides.read_changed("pyproject.toml"),
    )
    with contextlib.suppress(FaultcastError):
        before, after = (load_settings({"pyproject.toml": content}.get) for content in versions)
        if before == after:
            return edited
    return [*edited, "pyproject.toml"]


def _scope(project: Project, sides: Sides, start: Path, name: str) -> str:
    """A name from the command line as a path in the repository. A link is not followed."""
    named = Path(os.path.abspath(start / name))
    place = Path(os.path.realpath(named.parent), named.name)
    if os.path.realpath(named) == str(project.root):
        return ""
    if not place.is_relative_to(project.root):
        raise FaultcastError(f"{name} is outside the repository at {project.root}. Run the check from there.")
    scope = place.relative_to(project.root).as_posix()
    if not os.path.lexists(place) and not any(
        within(path, scope) for path in (*sides.touched, *project.committed)
    ):
        raise FaultcastError(f"{name} does not exist. To compare with a branch, write --base {name}.")
    return scope


def _in_scope(path: str, scopes: frozenset[str]) -> bool:
    while path and path not in scopes:
        path = path.rpartition("/")[0]
    return path in scopes or not scopes


def _own_paths(every: list[Sides], scopes: list[str]) -> list[str]:
    """A file that equals one parent's version is not a merge's doing."""
    named = frozenset(scopes)
    common = set.intersection(*(set(sides.paths) for sides in every))
    return [path for path in every[0].paths if path in common and _in_scope(path, named)]


def _wants_reliability(project: Project, comparison: Comparison, options: CheckOptions) -> bool:
    if comparison.compared == "all" or len(comparison.bases) > 1:
        return False
    if options.reliability is not None:
        return options.reliability
    is_branch = options.base is not None or (comparison.head is not None and not comparison.in_hook)
    return is_branch or project.settings.check.max_reliability_drop is not None


def _beyond(review: Review, other: Sides, paths: list[str], terms: Terms, result: CheckResult) -> Review:
    """What is left of a review once everything that another parent already had is taken away."""
    scratch = CheckResult(SCHEMA, "pass", result.compared, other.base, result.head)
    theirs = review_change(other, paths, terms, scratch, whole=False)
    inherited = {change.place for change in theirs.changes if change.function.change == "unchanged"}
    worse = {change.place for change, _ in theirs.findings}
    gone = {(function.path, function.name) for function in scratch.removed}
    result.removed = [function for function in result.removed if (function.path, function.name) in gone]
    for change in review.changes:
        if change.place in inherited:
            change.function.change = "unchanged"
    return Review(review.changes, [pair for pair in review.findings if pair[0].place in worse])


def _update_baseline(
    sides: Sides, paths: list[str], scopes: list[str], review: Review, baseline: Baseline, result: CheckResult
) -> None:
    """Entries of files that were not checked, or could not be read, stay as they are."""
    project, everything = sides.project, result.compared == "all"
    if not project.on_disk:
        raise FaultcastError("A bare repository has nowhere to keep a baseline. Update it in a clone.")
    checked, unread, named = set(paths), {item.path for item in result.skipped}, frozenset(scopes)
    updated = Baseline()
    for (path, name), size in baseline.items():
        if path in unread or not (_in_scope(path, named) if everything else path in checked):
            updated[path, name] = size
    for change in () if everything else review.changes:
        keys = baseline_keys(change)
        for key in filter(baseline.__contains__, keys[: 1 if change.function.change == "extracted" else 2]):
            updated.accept(keys[0], baseline[key])
    for change, finding in review.findings:
        if finding.status != "ignored":
            updated.accept(baseline_keys(change)[0], size_of(change.function.metrics))
            finding.status = "baselined"
    name = project.settings.check.baseline
    if updated == baseline:
        result.notices.append(f"The baseline, {name}, needs no change.")
        return
    if not Path(os.path.realpath(project.root / name)).is_relative_to(project.root):
        raise FaultcastError(f"The baseline, {name}, is outside the repository. Correct that setting.")
    write_baseline(updated, project.root / name)
    count = f"{len(updated):,} function{'s' * (len(updated) != 1)}"
    result.notices.append(f"{name} now accepts {count}. Commit it, with the .gitattributes beside it.")
