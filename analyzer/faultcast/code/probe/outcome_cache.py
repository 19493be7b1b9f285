"""Outcomes that still hold, because neither the code, the tests nor the way they are run has changed."""

import contextlib
import glob
import os
import re
import shutil
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.history.git.objects import work_tree_paths
from faultcast.code.history.git.repository import find_repository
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


class Verdict(NamedTuple):
    outcome: Outcome
    passes: int | None
    is_steady: bool = True
    """False if runs on the same mutant disagreed, or if no test loads its file."""


class OutcomeCache:
    def __init__(self, setup: Setup, cache: Cache, reports: Collection[str]) -> None:
        """`reports` are files that Faultcast reads or writes, on which no test depends."""
        self._cache = cache
        self._key = (
            digest(*_state(setup, {os.path.realpath(name) for name in reports})) if cache.folder else ""
        )
        self._verdicts = cache.get("probe", self._key, dict[str, Verdict]) or {}

    def recall(self, target: Target) -> Verdict | None:
        verdict = self._verdicts.get(_name(target))
        return verdict if verdict and verdict.is_steady else None

    def keep(self, target: Target, verdict: Verdict) -> None:
        """A busy machine can cause a timeout, so that counts once a second probe has seen it."""
        earlier = self._verdicts.get(_name(target))
        if verdict.outcome == "timeout" and not (earlier and earlier.outcome == "timeout"):
            verdict = verdict._replace(is_steady=False)
        self._verdicts[_name(target)] = verdict
        self._cache.put("probe", self._key, self._verdicts)


def _name(target: Target) -> str:
    return digest(target.path, str(target.mutant.start), str(target.mutant.end), target.mutant.replacement)


def _state(setup: Setup, reports: set[str]) -> Iterator[str | bytes]:
    root = setup.project.root
    yield from (code_stamp("code/probe"), code_stamp("code/sandbox"), str(setup.folder))
    yield repr([setup.command, sorted(setup.linked), sorted(setup.pass_env)])
    yield repr(sorted(pair for pair in os.environ.items() if not _PASSING_VARIABLE.fullmatch(pair[0])))
    # An install changes the time of the folder that it goes into.
    places = [found for pattern in _INSTALLED for found in glob.glob(pattern, root_dir=root)]
    named = [word for word in setup.command if os.path.isfile(word) and os.path.isabs(word)]
    for place in filter(None, [*places, *named, shutil.which(setup.command[0])]):
        with contextlib.suppress(OSError):
            yield f"{place} {os.stat(root / place).st_mtime_ns}"
    for path in _with_submodules(root, setup.paths):
        with contextlib.suppress(OSError):
            status = os.stat(root / path)
            is_small = os.path.isfile(root / path) and status.st_size <= _LARGEST_READ
            content = (root / path).read_bytes() if is_small else b"%d" % status.st_mtime_ns
            if str(root / path) not in reports and _may_matter(path, content):
                yield digest(path, content)


def _with_submodules(root: Path, paths: Iterable[str]) -> Iterator[str]:
    """Git lists a submodule as one path."""
    for path in paths:
        inner = find_repository(root / path) if os.path.exists(root / path / ".git") else None
        if inner and inner.work_tree == root / path:
            yield from (f"{path}/{name}" for name in _with_submodules(root / path, work_tree_paths(inner)))
        else:
            yield path


def _may_matter(path: str, content: bytes) -> bool:
    """A test may read any file, a manual too. Only a probe's own result is passed over."""
    if role_of(path) == "test" or path.endswith("__init__.py"):
        return True
    return bool(content) and not _OUR_RESULT.match(content)  # `> probe.json` is empty while we run.
