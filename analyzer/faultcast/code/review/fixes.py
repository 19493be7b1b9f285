"""A claim's fix: the files that it gives, if it keeps to product code."""

import os
import posixpath
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from faultcast.code.history.git.applying import BadPatch, apply_patch, patched_paths
from faultcast.code.project.files import Project
from faultcast.code.review.claims import FIX_FILE, Rejected, inner_path
from faultcast.code.source.versions import Version

Files = Mapping[str, bytes | None]
"""Some files' contents, by path. None stands for no file."""

_STEERS_TESTS = re.compile(
    r"^(setup|noxfile|(run_?)?tests?)\.\w+$|(^|/)(\.[^/]*|(site|user)customize\.py|build\.rs|setupTests\.\w+"
    r"|[^/]*\.(rake|gradle|gradle\.kts)|(jest|vite|vitest|karma|babel|playwright|cypress|ava)\.[\w.-]*[jt]s)$"
)
"""Source files that are no tests, and yet decide which run and how."""
_INTERPRETER = re.compile(r"(^|/)(python[\d.]*|node|tsx|ts-node|ruby|php)$")


class DoesNotApply(Exception):
    """The patch is sound, but for other code."""


def paths_of(patch: bytes) -> list[str]:
    try:
        written = patched_paths(patch)
    except BadPatch as error:
        raise Rejected("invalid", f"{FIX_FILE} is not a patch that git reads: {error}.") from error
    return [inner_path(path, f"A path in {FIX_FILE}") for path in written]


def applied(patch: bytes, read: Callable[[str], bytes | None]) -> Files:
    try:
        return apply_patch(patch, {path: read(path) for path in paths_of(patch)})
    except (BadPatch, OSError) as error:
        raise DoesNotApply(f"{FIX_FILE} does not apply: {error}.") from error


def fixed_files(project: Project, patch: bytes, test_command: Sequence[str], start: str) -> Files:
    """The `test_command` runs in the folder `start`. Raises `Rejected` or `DoesNotApply`."""
    own = set(project.paths())
    for path in paths_of(patch):
        place = project.root / path
        if os.path.realpath(place) != str(place):
            raise Rejected("invalid", f"The fix writes to {path}, which lies behind a link.")
        is_ignored = path not in own and os.path.lexists(place)
        views = {path, posixpath.relpath(f"/{path}", f"/{start}")}
        steers = any(_steers_tests(view, test_command, path not in own) for view in views)
        if is_ignored or steers or not project.selection.is_product(path):
            raise Rejected("fix-touches-tests", f"The fix changes {path}, which is not product code.")
    files = applied(patch, project.read)
    for path, content in files.items():
        if _inline_tests(path, project.read(path)) != _inline_tests(path, content):
            raise Rejected("fix-touches-tests", f"The fix changes a test inside {path}.")
    return files


def _steers_tests(path: str, command: Sequence[str], is_new: bool) -> bool:
    """Also the script that the command starts, and a new module that would stand in for the runner."""
    words = [word for each in command for word in re.split(r"[\s;&|=]+", each) if word]
    names = {posixpath.basename(word) for word in words}
    if is_new and re.split(r"[/.]", path)[0] in names:
        return True
    plain = [word for word in words if not word.startswith("-")]
    scripts = [*words[:2], *(word for program, word in pairwise(plain) if _INTERPRETER.search(program))]
    return path in map(posixpath.normpath, scripts) or _STEERS_TESTS.search(path) is not None


def _inline_tests(path: str, content: bytes | None) -> list[bytes]:
    version = Version.parsed(path, content)
    if version is None:
        return []
    lines, found = version.text.split(b"\n"), []
    for function in (function for function in version.file.functions if function.is_test):
        first = function.start_line - 1
        while first and lines[first - 1].lstrip().startswith((b"#[", b"@", b"[")):  # Such as #[ignore].
            first -= 1
        found.append(b"\n".join(lines[first : function.end_line]))
    return found
