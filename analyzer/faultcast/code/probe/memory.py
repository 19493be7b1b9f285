"""Outcomes that still hold, because neither the code, the tests nor the way they are run has changed."""

import contextlib
import glob
import os
import re
import shutil
from collections.abc import Collection, Iterator

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.probe.suite import Setup
from faultcast.code.probe.targets import Target
from faultcast.code.results.probe import Outcome
from faultcast.code.source.roles import role_of

_PASSING_VARIABLE = re.compile(
    r"_|OLDPWD|SHLVL|COLUMNS|LINES|HOSTNAME|WINDOWID|PYTEST_CURRENT_TEST|\w*(SESSION|TOKEN)\w*"
    r"|(TERM|SSH|TMUX|VSCODE|GITHUB|ACTIONS|RUNNER|CI_|GITLAB|FAULTCAST)\w*"
)
_OUR_RESULT = re.compile(rb'\{\s*"schema": \d')
_INSTALLED = ("node_modules", ".env", "*venv/lib/*/site-packages", ".venv/lib/*/site-packages", "vendor")
_LARGEST_READ = 8 << 20

Known = tuple[Outcome, int | None]
"""With the fault's passes."""


class Memory:
    def __init__(self, setup: Setup, cache: Cache, reports: Collection[str]) -> None:
        """`reports` are files that Faultcast reads or writes, on which no test depends."""
        self._cache = cache
        self._key = (
            digest(*_state(setup, {os.path.realpath(name) for name in reports})) if cache.folder else ""
        )
        self._known = cache.get("probe", self._key, dict[str, Known]) or {}

    def recall(self, target: Target) -> Known | None:
        return self._known.get(_name(target))

    def keep(self, target: Target, known: Known) -> None:
        self._known[_name(target)] = known
        self._cache.put("probe", self._key, self._known)


def _name(target: Target) -> str:
    return digest(target.path, str(target.mutant.start), str(target.mutant.end), target.mutant.replacement)


def _state(setup: Setup, reports: set[str]) -> Iterator[str | bytes]:
    root = setup.project.root
    yield from (code_stamp("code/probe"), code_stamp("code/sandbox"), code_stamp("code/source"))
    yield from (repr(setup.command), str(setup.folder), repr(sorted(setup.linked)))
    yield repr(sorted(pair for pair in os.environ.items() if not _PASSING_VARIABLE.fullmatch(pair[0])))
    # An install changes the time of the folder that it goes into.
    places = [found for pattern in _INSTALLED for found in glob.glob(pattern, root_dir=root)]
    named = [word for word in setup.command if os.path.isfile(word) and os.path.isabs(word)]
    for place in filter(None, [*places, *named, shutil.which(setup.command[0])]):
        with contextlib.suppress(OSError):
            yield f"{place} {os.stat(root / place).st_mtime_ns}"
    for path in setup.paths:
        with contextlib.suppress(OSError):
            status = os.stat(root / path)
            is_small = os.path.isfile(root / path) and status.st_size <= _LARGEST_READ
            content = (root / path).read_bytes() if is_small else b"%d" % status.st_mtime_ns
            if str(root / path) not in reports and _may_matter(path, content):
                yield digest(path, content)


def _may_matter(path: str, content: bytes) -> bool:
    if role_of(path) == "test" or path.endswith("__init__.py"):
        return True
    if path.endswith((".md", ".rst")):
        return b">>>" in content or b"```rust" in content
    return bool(content) and not _OUR_RESULT.match(content)  # `> probe.json` is empty while we run.
