"""Finding a repository and running git's plumbing in it.

Plumbing ignores the user's display settings. GitPython is not used: importing it alone would
take a third of the time that a pre-commit hook has.
"""

import contextlib
import functools
import os
import re
import subprocess
import sys
import threading
import weakref
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO

import msgspec

from faultcast.errors import FaultcastError

# What `git rev-parse --local-env-vars` lists, and what changes the meaning of our own arguments.
LOCAL_VARIABLES = frozenset(
    "GIT_" + name
    for name in (
        "ALTERNATE_OBJECT_DIRECTORIES", "CONFIG", "OBJECT_DIRECTORY", "DIR", "WORK_TREE",
        "IMPLICIT_WORK_TREE", "GRAFT_FILE", "INDEX_FILE", "REPLACE_REF_BASE", "PREFIX",
        "INTERNAL_SUPER_PREFIX", "SHALLOW_FILE", "COMMON_DIR", "DIFF_OPTS", "EXTERNAL_DIFF",
        "GLOB_PATHSPECS", "NOGLOB_PATHSPECS", "ICASE_PATHSPECS", "ATTR_SOURCE", "NAMESPACE",
    )
)  # fmt: skip
_OUR_VARIABLES = {
    "LC_ALL": "C",
    "GIT_OPTIONAL_LOCKS": "0",
    "GIT_LITERAL_PATHSPECS": "1",
    "GIT_NO_REPLACE_OBJECTS": "1",
    "GIT_TERMINAL_PROMPT": "0",
    # A partial clone must not download what it lacks. Older gits only know the second switch.
    "GIT_NO_LAZY_FETCH": "1",
    "GIT_ALLOW_PROTOCOL": "none",
}
_SETTINGS = ("-c", "core.fsmonitor=false", "-c", "core.quotePath=false", "-c", "i18n.logOutputEncoding=UTF-8")

LEAST_VERSION = (2, 30)


class GitError(FaultcastError):
    """Git refused or failed."""


class GitKilled(FaultcastError):
    """No GitError: it says nothing about the repository, so nothing may fall back on a poorer answer."""

    def __init__(self, message: str = "git was killed, perhaps for lack of memory. Run again.") -> None:
        super().__init__(message)


_started_by: "weakref.WeakKeyDictionary[subprocess.Popen[bytes], int]" = weakref.WeakKeyDictionary()


def end_processes_of(thread: int) -> None:
    """Kill the gits that a thread has started, so that it stops waiting for them."""
    for reference in _started_by.keyrefs():
        if (process := reference()) and _started_by.get(process) == thread:
            process.kill()


def decode_path(path: bytes) -> str:
    return path.decode("utf-8", "surrogateescape")


def encode_path(path: str) -> bytes:
    return path.encode("utf-8", "surrogateescape")


def _start(
    arguments: Sequence[str], folder: str | Path, variables: Mapping[str, str]
) -> "subprocess.Popen[bytes]":
    inherited = {name: value for name, value in os.environ.items() if name not in LOCAL_VARIABLES}
    try:
        process = subprocess.Popen(
            ["git", *_SETTINGS, *arguments],
            cwd=folder,
            env={**inherited, **_OUR_VARIABLES, **variables},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
    except FileNotFoundError as error:
        raise GitError(
            "git was not found. Install it, or use `faultcast metrics`, which needs none."
        ) from error
    except OSError as error:
        raise GitError(f"Cannot run git in {folder}: {error.strerror}.") from error
    _started_by[process] = threading.get_ident()
    return process


def run_outside_repository(
    arguments: Sequence[str], folder: str, feed: bytes = b""
) -> tuple[int, bytes, bytes]:
    """The status and both streams. No settings of the user's are read, which could name a filter to run."""
    nowhere = os.path.join(folder, ".git")
    places = dict.fromkeys(("GIT_DIR", "HOME", "XDG_CONFIG_HOME", "GIT_CONFIG_GLOBAL"), nowhere)
    process = _start(arguments, folder, {**places, "GIT_CONFIG_NOSYSTEM": "1", "GIT_ATTR_NOSYSTEM": "1"})
    output, complaint = process.communicate(feed)
    return process.returncode, output, complaint


def _failure(status: int, complaint: bytes) -> FaultcastError:
    if status < 0:
        return GitKilled()
    lines = complaint.decode(errors="replace").strip().splitlines() or ["no reason given"]
    return GitError(f"git failed: {lines[-1].removeprefix('fatal: ')}. Check the repository with `git fsck`.")


class Repository(msgspec.Struct, frozen=True):
    git_dir: Path
    common_dir: Path
    work_tree: Path | None
    """None for a bare repository."""
    shallow: bool
    hash_name: str
    index_file: str | None = None
    """The temporary index of `git commit -a` and `git commit PATH`."""

    def start(self, *arguments: str, variables: Mapping[str, str] = {}) -> "subprocess.Popen[bytes]":
        own = {"GIT_DIR": str(self.git_dir)}
        if self.work_tree:
            own["GIT_WORK_TREE"] = str(self.work_tree)
        if self.index_file:
            own["GIT_INDEX_FILE"] = self.index_file
        own.update(variables)
        return _start(arguments, own.get("GIT_WORK_TREE", self.git_dir), own)

    def run(self, *arguments: str, feed: bytes = b"", variables: Mapping[str, str] = {}) -> bytes:
        process = self.start(*arguments, variables=variables)
        output, complaint = process.communicate(feed)
        if process.returncode:
            raise _failure(process.returncode, complaint)
        return output

    def ask(self, *arguments: str) -> str | None:
        """A short answer, or None where git has none."""
        try:
            return decode_path(self.run(*arguments)).strip()
        except GitError:
            return None

    @contextlib.contextmanager
    def stream(self, *arguments: str, feed: bytes, variables: Mapping[str, str] = {}) -> Iterator[IO[bytes]]:
        """Git's output as it comes. Read it to the end: a failure is raised on leaving."""
        complaints: list[bytes] = []
        with self.start(*arguments, variables=variables) as process:
            source, sink, errors = process.stdout, process.stdin, process.stderr
            assert source and sink and errors
            _widen(source)

            def write() -> None:
                with contextlib.suppress(OSError, ValueError), sink:
                    sink.write(feed)

            threads = [
                threading.Thread(target=job, daemon=True)
                for job in (write, lambda: complaints.append(errors.read()))
            ]
            for thread in threads:
                thread.start()
            try:
                yield source
            except BaseException:
                # On Windows that ends only git's launcher. Git itself ends when nobody reads its output.
                process.kill()
                source.close()
                raise
            finally:
                for thread in threads:
                    thread.join()
        if process.returncode:
            raise _failure(process.returncode, b"".join(complaints))

    def find_commit(self, revision: str) -> str | None:
        return self.ask("rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}")

    def commit(self, revision: str) -> str:
        found = self.find_commit(revision)
        if not found:
            hint = " This clone is shallow: fetch it in full (fetch-depth: 0)." if self.shallow else ""
            raise GitError(f"'{revision}' is not a commit here. Check the name, or fetch it first.{hint}")
        return found

    def is_partial(self) -> bool:
        return bool(self.ask("config", "--get-regexp", r"^(remote\..*\.promisor|extensions\.partialclone)$"))


def _widen(pipe: IO[bytes]) -> None:
    """Let git run ahead while we are busy, where the system allows it."""
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


@functools.cache
def require_git() -> None:
    """Refuse a git that is too old. It would misread our options, and answer wrongly."""
    output, _ = _start(["version"], os.path.dirname(__file__), {}).communicate()
    found = re.search(rb"(\d+)\.(\d+)", output)
    if found and (int(found[1]), int(found[2])) < LEAST_VERSION:
        needed = ".".join(map(str, LEAST_VERSION))
        raise GitError(
            f"This git is version {found[0].decode()}, and Faultcast needs {needed} or later. "
            "Install a newer one, or use `faultcast metrics`, which needs none."
        )


def find_repository(path: Path) -> Repository | None:
    """The repository that holds `path`, or None."""
    folder = path if path.is_dir() else path.parent
    found = _discover(folder, {})
    if "GIT_DIR" in os.environ:
        # Hooks inherit GIT_DIR, so it only counts where it can be meant for this path.
        top = Path(os.environ.get("GIT_WORK_TREE", ".")).resolve()
        nearer = found is not None and (found.work_tree or found.git_dir).is_relative_to(top)
        if folder.is_relative_to(top) and not nearer:
            named = {"GIT_DIR": os.path.abspath(os.environ["GIT_DIR"]), "GIT_WORK_TREE": str(top)}
            found = _discover(folder, named) or found
    if found and (index := os.environ.get("GIT_INDEX_FILE")):
        index_path = Path(index).resolve()
        if index_path.is_relative_to(found.git_dir) or Path.cwd().resolve() == found.work_tree:
            found = msgspec.structs.replace(found, index_file=str(index_path))
    return found


def _discover(folder: Path, variables: Mapping[str, str]) -> Repository | None:
    questions = "--absolute-git-dir --git-common-dir --is-shallow-repository --show-object-format"
    # --show-toplevel fails in a bare repository, after the other answers are printed.
    process = _start(["rev-parse", *questions.split(), "--show-toplevel"], folder, variables)
    output, complaint = process.communicate()
    if b"dubious ownership" in complaint or b"unsafe repository" in complaint:
        quoted = decode_path(complaint).split("'")
        raise GitError(
            f"The repository at {folder} belongs to another user, so git will not read it. If you trust it, "
            f"run: git config --global --add safe.directory '{quoted[1] if len(quoted) > 2 else folder}'"
        )
    answers = decode_path(output).splitlines()
    if len(answers) < 4 and b"not a git repository" in complaint:
        return None
    require_git()
    if len(answers) < 4:
        raise _failure(process.returncode, complaint)
    return Repository(
        git_dir=Path(answers[0]).resolve(),
        common_dir=(folder / answers[1]).resolve(),
        work_tree=Path(answers[4]).resolve() if len(answers) > 4 else None,
        shallow=answers[2] == "true",
        hash_name=answers[3],
    )
