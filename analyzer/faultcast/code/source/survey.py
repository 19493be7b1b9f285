"""The metrics of files and folders on disk, with no git and no model."""

import errno
import functools
import os
import stat
from collections.abc import Iterator, Sequence

import msgspec

from faultcast.cache import Cache, digest
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.languages import language_of
from faultcast.code.source.limits import MAX_BYTES, size_limit
from faultcast.code.source.units import Metrics, Skipped
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA

_VERSION_CONTROL = frozenset({".git", ".hg", ".svn", ".jj"})
_LINK = "a symbolic link, not followed"


class MeasuredFunction(msgspec.Struct, gc=False):
    path: str
    name: str
    language: str
    start_line: int
    end_line: int
    metrics: Metrics
    cell: int | None


class MeasuredModule(msgspec.Struct, gc=False):
    path: str
    language: str
    functions: int
    metrics: Metrics
    generated: bool
    damaged: bool
    """The parser met errors, so a function may be missing."""
    error_line: int | None


class Survey(msgspec.Struct, gc=False):
    """Field names are the JSON keys. Everything is in order of path, then line."""

    schema: int
    engine: str
    functions: list[MeasuredFunction]
    modules: list[MeasuredModule]
    skipped: list[Skipped]


def survey(
    paths: Sequence[str],
    *,
    cache: Cache,
    engine: str = "native",
    jobs: int | None = None,
    max_bytes: int = MAX_BYTES,
    progress: Progress = silent,
) -> Survey:
    result = Survey(SCHEMA, engine, [], [], [])
    sources = []
    for path, reason in sorted({_shown(path): reason for path, reason in _find(paths)}.items()):
        load = functools.partial(_read, path, size_limit(path, max_bytes))
        try:
            key = digest(load()) if cache.folder and not reason else ""
        except OSError as error:
            reason = f"cannot be read: {error.strerror}"
        if reason:
            result.skipped.append(Skipped(path, reason))
        else:
            sources.append(Source(path, key, functools.partial(_read_unchanged, load, key) if key else load))
    files = analyse_many(
        sources,
        cache=cache,
        jobs=jobs,
        engine=engine,
        links=False,
        details=False,
        max_bytes=max_bytes,
        progress=progress,
    )
    for path, file in files.items():
        if isinstance(file, Skipped):
            result.skipped.append(file)
            continue
        result.modules.append(
            MeasuredModule(
                path,
                file.language,
                len(file.functions),
                file.metrics,
                file.generated,
                file.damaged,
                file.error_line or None,
            )
        )
        result.functions += [
            MeasuredFunction(path, f.name, file.language, f.start_line, f.end_line, f.metrics, f.cell)
            for f in file.functions
        ]
    result.skipped.sort(key=lambda entry: entry.path)
    return result


def _shown(path: str) -> str:
    """Relative to the current folder if the file lies in it, with `/` on every platform."""
    if ".." in path.split(os.sep):
        # After a link, `..` cannot be settled by the text alone.
        return path.replace(os.sep, "/")
    here = os.path.join(os.getcwd(), "")
    return os.path.normpath(path).removeprefix(here).replace(os.sep, "/")


def _find(paths: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each file, with the reason to skip it or ""."""
    for path in paths:
        if os.path.isdir(path):
            yield from _find_below(path)
        elif os.path.islink(path):
            yield path, _LINK
        elif os.path.exists(path):
            yield path, "" if language_of(path) else "not in a language that Faultcast reads"
        else:
            raise FaultcastError(f"{path} does not exist. Name a source file or a folder.")


def _find_below(top: str) -> Iterator[tuple[str, str]]:
    folders = [top]
    while folders:
        folder = folders.pop()
        try:
            entries = list(os.scandir(folder))
        except OSError as error:
            yield folder, f"cannot be read: {error.strerror}"
            continue
        names = {entry.name for entry in entries}
        if folder != top and ("pyvenv.cfg" in names or os.path.basename(folder) == "node_modules"):
            yield folder, "installed packages; name the folder to measure it"
            continue
        for entry in entries:
            if entry.is_symlink():
                if language_of(entry.name) or os.path.isdir(entry.path):
                    yield entry.path, _LINK
            elif entry.is_dir():
                if entry.name not in _VERSION_CONTROL:
                    folders.append(entry.path)
            elif language_of(entry.name):
                yield entry.path, ""


def _read(path: str, limit: int) -> bytes:
    """One byte past the limit is enough to refuse the file."""
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, "not a regular file")
    with open(path, "rb") as stream:
        return stream.read(limit + 1 if status.st_size > limit else -1)


def _read_unchanged(load: "functools.partial[bytes]", key: str) -> bytes:
    """A file saved since it was hashed must not be cached under its old content."""
    content = load()
    if digest(content) != key:
        raise OSError(errno.EAGAIN, "it changed during the run")
    return content
