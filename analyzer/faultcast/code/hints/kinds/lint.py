"""A warning of the team's own linters that the change brought."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from faultcast.code.hints.change import Change, Side
from faultcast.code.hints.kind import Kind
from faultcast.code.hints.suppressions import function_name_at
from faultcast.code.history.git.diffs import added_lines, content_diff
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.staging import work_tree_suspects
from faultcast.code.results.check import Hint
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of

if TYPE_CHECKING:
    from faultcast.code.lint.reading import LintReader
    from faultcast.code.lint.warning import LintWarning


def find(change: Change) -> Iterator[Hint]:
    from faultcast.code.lint.comparing import new_warnings

    inputs = change.inputs
    reported = change.reported_warnings() if inputs.lint else []
    compared = (
        [(_reader(change, "before").read_files(inputs.base_lint), reported)] if inputs.base_lint else []
    )
    compared += _run_on_both(change) if inputs.lint_command else []
    found = [] if inputs.base_lint else _on_changed_lines(change, reported)
    for old, new in compared:
        patches = _patches(change, {warning.path for warning in (*old, *new)})
        found += new_warnings(
            old, new, patches, partial(change.read, "before"), partial(change.read, "after")
        )
    if inputs.base_lint and len(inputs.base_lint) < len(inputs.lint):
        change.notices.append(
            "There are fewer --base-lint reports than --lint ones, so old warnings may show."
        )

    others = sorted(filter(language_of, {warning.path for warning in found} - change.product.keys()))
    files = {**change.product, **change.parse("after", others)}
    for path, line, _, rule, message, _ in sorted(set(found), key=lambda w: (not w.is_error, w)):
        function = function_name_at(files[path], line) if path in files else None
        yield Hint("lint", path, line, f"{message} ({rule})" if rule else message, function=function)


def _reader(change: Change, side: Side) -> "LintReader":
    from faultcast.code.lint.reading import LintReader

    # What a report of the base leaves out can only make more warnings look new, so it needs no notice.
    return LintReader(change.project.root, change.paths(side), change.notices if side == "after" else [])


def _patches(change: Change, paths: set[str]) -> list[Patch]:
    """Linters read more than source files, and only those come with hunks."""
    sides: tuple[Side, Side] = ("before", "after")
    wanted = {path for path in paths if not language_of(path) and path in change.touched}
    if wanted:  # One that is gone may be an earlier name.
        others = (path for path in change.touched if not language_of(path))
        wanted.update(path for path in others if change.read("after", path) is None)
    old, new = ({p: text for p in wanted if (text := change.read(side, p)) is not None} for side in sides)
    return [*(patch for patch in change.all_patches if language_of(patch.path)), *content_diff(old, new)]


def _on_changed_lines(change: Change, warnings: list["LintWarning"]) -> list["LintWarning"]:
    patches = _patches(change, {warning.path for warning in warnings})
    others = {patch.path: added_lines(patch) for patch in patches if not language_of(patch.path)}
    added = {path: set(lines) for path, lines in (change.added | others).items()}
    return [warning for warning in warnings if warning.line in added.get(warning.path, ())]


def _run_on_both(change: Change) -> Iterator[tuple[list["LintWarning"], list["LintWarning"]]]:
    from faultcast.code.lint.running import run_linter, split_command
    from faultcast.code.sandbox.sandbox import Sandbox

    project, inputs = change.project, change.inputs
    assert project.repository
    before, after = _reader(change, "before"), _reader(change, "after")
    words = [word for command in inputs.lint_command for word in split_command(command)]
    with Sandbox(project, command=words, linked=inputs.linked, pass_env=inputs.pass_env) as sandbox:
        # The copy is of the work tree. Installed packages that git does not ignore stay on both sides.
        differing = [
            path
            for path in {*work_tree_suspects(project.repository, change.base), *change.touched}
            if (path in change.base_listing or role_of(path) != "vendored")
            and not ((project.root / path).is_symlink() or path.endswith("/"))
        ]
        old, new = ({p: change.read(side, p) for p in differing} for side in ("before", "after"))
        for command in inputs.lint_command:
            was = run_linter(sandbox, command, old, "the base") if change.base else []
            now = run_linter(sandbox, command, new, "the change")
            yield before.placed(was, f"`{command}`"), after.placed(now, f"`{command}`")
        change.notices += sandbox.notices()


KIND = Kind(
    "New warning of a linter",
    "One of the project's own linters warns of something here that the change brought.",
    "Mend it, or silence it in the linter's own way.",
    find,
    inputs=("lint", "lint_command"),
)
