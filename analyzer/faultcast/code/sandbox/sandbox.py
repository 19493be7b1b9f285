"""One copy of the project, in which commands run confined, each from the same state."""

import contextlib
import functools
import json
import math
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path, PurePath
from types import MappingProxyType
from typing import Any, NamedTuple

from faultcast.code.project.files import Project
from faultcast.code.sandbox.confinement.places import hidden_places, writable_places
from faultcast.code.sandbox.confinement.policy import CHOICE, MECHANISMS, Confinement, Policy
from faultcast.code.sandbox.copy import Copy
from faultcast.code.sandbox.environment import WITHHELD, environment_for, secret_names
from faultcast.code.sandbox.keeper import MOST_READ_BYTES, remove
from faultcast.code.sandbox.state import BadPath, FileState
from faultcast.code.sandbox.watch import Watch
from faultcast.errors import FaultcastError
from faultcast.files import real_path

__all__ = ["BadPath", "Closed", "Command", "Confinement", "Run", "Sandbox"]

_HERE = Path(__file__).parent
_KEEPER = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from faultcast.code.sandbox.keeper import main; main(*sys.argv[2:])"
)
_REFUSED = re.compile(
    rb"(?i)permission denied|read-only file|not permitted|EACCES|EROFS|EPERM|no new privileges"
)
_LONGEST_NAME, _LONGEST_PATH = 255, 800
_NOISE = re.compile(rb"\x1b\[[\d;]*m|Picked up JAVA_TOOL_OPTIONS: .*\n")
"""Colours, and Java's word on the option that we give it."""


class Closed(Exception):
    """The sandbox was stopped under a run."""


class Command(NamedTuple):
    """Paths are relative to the project's root, with `/`."""

    words: Sequence[str]
    """Run without a shell. A path into the project becomes one into the copy."""
    seconds: float
    folder: str = ""
    files: Mapping[str, bytes | None] = MappingProxyType({})
    """Replaced, added or (None) removed, for this run only."""
    stdin: bytes = b""
    variables: Mapping[str, str] = MappingProxyType({})
    network: bool = False
    """Without it the command is taken to be untrusted: see `Confinement`."""
    secrets: Collection[str] = ()
    """Names of variables that this run gets, and that a sandbox made inside it withholds."""
    writable: Collection[str | os.PathLike[str]] = ()
    """Further folders or files, by their whole path. They must exist, and are not reset."""
    stdout_apart: bool = False
    usual_seconds: float = math.inf
    """After this long it is also stopped if it fills a quarter of the memory."""
    stderr_apart: bool = False


class Run(NamedTuple):
    status: int | None
    """None if it had to be stopped. 127 if it could not be started."""
    seconds: float
    cpu: float
    output: bytes
    """The first and last 64 KiB of both streams, without colours."""
    stdout: bytes = b""
    """With `stdout_apart`: whole and unchanged, and then not in `output`."""
    start_error: str | None = None
    """Why the program could not be started, such as "No such file or directory"."""
    stderr: bytes = b""
    """With `stderr_apart`: all that `output` would hold, whole and unchanged."""

    @property
    def passed(self) -> bool:
        return self.status == 0


class Sandbox:
    """Use it in a `with` block, or close it. It runs one command at a time."""

    def __init__(
        self,
        project: Project,
        *,
        command: Sequence[str] = (),
        linked: Collection[str] = (),
        pass_env: Collection[str] = (),
    ) -> None:
        """`command` is the user's, whose build folders and Python environment are copied too.

        `linked` are the paths of `--link`, which are shared and writable. `pass_env` are never withheld.
        """
        if not project.on_disk:
            raise FaultcastError("A bare repository has no files to run. Use a clone.")
        if (mechanism := os.environ.get(CHOICE) or "auto") not in MECHANISMS:
            raise FaultcastError(f"{CHOICE} must be one of {', '.join(MECHANISMS)}, not {mechanism!r}.")
        self._linked = [_linkable(project.root, name) for name in linked]
        self._scratch = real_path(tempfile.gettempdir()) / f"faultcast-{secrets.token_hex(4)}"
        self.private = self._scratch / "private"
        """The caller's own folder. Runs can read it, and write to it only if it is named as `writable`."""
        self.python_modules = self._scratch / "python"
        """What is put here can be imported by any Python that a command starts."""
        self.withheld = secret_names(pass_env)
        self._keeper = subprocess.Popen(
            [sys.executable, "-P", "-c", _KEEPER, _HERE.parents[2], self._scratch, mechanism],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=self._scratch.parent,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        try:
            self._fill(project, command)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    @property
    def root(self) -> Path:
        """The copy's. Change its files through `Command.files`: any other change is undone."""
        return self.copy.place

    def run(self, command: Command) -> Run:
        if not command.words:
            return Run(127, 0, 0, b"", start_error="The command is empty")
        files = {_checked(path): content for path, content in command.files.items()}
        folder = self.root / _checked(command.folder, is_file=False)
        stdin, stdout, stderr = (self._scratch / name for name in ("stdin", "stdout", "stderr"))
        try:
            self._state.reset(files)
            stdin.write_bytes(command.stdin)
        except OSError as error:
            raise FaultcastError(f"Cannot write to the copy of the project: {error}.") from error
        answer = self._ask(
            policy=self._policy(command),
            words=[self._in_copy(word, command.folder) for word in command.words],
            cwd=str(folder),
            env=self._variables(command) | {"PWD": str(folder)},
            seconds=command.seconds,
            usual=command.usual_seconds,
            stdin=str(stdin),
            stdout=str(stdout) if command.stdout_apart else None,
            stderr=str(stderr) if command.stderr_apart else None,
        )
        if "error" in answer:
            return Run(127, 0, 0, b"", start_error=answer["error"])
        output = _NOISE.sub(b"", answer["output"].encode("latin-1"))
        whole = stdout.read_bytes() if command.stdout_apart else b""
        errors = stderr.read_bytes() if command.stderr_apart else b""
        return Run(answer["status"], answer["seconds"], answer["cpu"], output, whole, stderr=errors)

    def read(self, path: str | os.PathLike[str]) -> bytes | None:
        """A file as the last run left it: relative to the root, or in `private`. No link leads out."""
        file = Path(os.path.realpath(self.root / path))
        with contextlib.suppress(OSError):
            if file.is_relative_to(self._scratch) and file.is_file():
                if file.stat().st_size > MOST_READ_BYTES:
                    raise FaultcastError(f"{os.fspath(path)} is over {MOST_READ_BYTES >> 20} MiB.")
                return file.read_bytes()
        return None

    def in_project(self, text: str) -> str:
        """A run's output, with each path into the copy made relative to the root."""
        return text.replace(f"{self.root}{os.sep}", "").replace(str(self.root), ".")

    def forget_builds(self) -> None:
        """From now on not even builds are kept between runs. For commands that fail on their own leavings."""
        self._state.keeps_builds = False

    def notices(self) -> list[str]:
        """What a report should say. Ask after the last run."""
        notices = [
            f"{path} is too large to copy, and is left out. See --link." for path in self.copy.too_large
        ]
        if self._watch:
            notices.append(f"Nothing kept commands from writing outside the copy. {self._watch.describe()}")
        return notices

    def advice(self, run: Run) -> str:
        """Sentences on why a command that works in the project may have failed here. May be empty."""
        left_out = ", ".join(self.copy.too_large)
        sentences = [f"The copy lacks {left_out}, which is too large: see --link."] if left_out else []
        if self.confinement.mechanism and _REFUSED.search(run.output):
            sentences.append(
                "Commands cannot write outside the copy: build inside the project and use $TMPDIR, "
                "or share a folder with --link PATH."
            )
        if self.withheld:
            sentences.append(f"Withheld as secrets (see --pass-env): {', '.join(self.withheld)}.")
        return " ".join(sentences)

    def stop(self) -> None:
        """End any run, from any thread."""
        assert self._keeper.stdin
        with contextlib.suppress(OSError):
            self._keeper.stdin.close()

    def close(self) -> None:
        self.stop()
        with self._keeper:
            pass
        remove(str(self._scratch))

    def _fill(self, project: Project, command: Sequence[str]) -> None:
        top = self._scratch / "work"
        git_settings = [str(project.repository.common_dir / "config")] if project.repository else []
        self._credentials = hidden_places(project.root, self.withheld, git_settings)
        try:
            if "error" in (answer := self._answer()):
                raise OSError(answer["error"])
            self.confinement = Confinement(**answer)
            for folder in (top / "tmp", self._scratch / "caches", self.private, self.python_modules):
                folder.mkdir(parents=True)
            self.copy = Copy(project.root, top, project.paths(), self._linked, command, self._credentials)
            if project.repository:
                self.copy.add_repository(project.repository, project.revision)
            shutil.copyfile(_HERE / "python/startup.py", self.python_modules / "sitecustomize.py")
            places = {
                "root": str(project.root),
                "copy": str(self.root),
                "environments": self.copy.shared,
            }
            (self.python_modules / "places.json").write_text(json.dumps(places))
            self._state = FileState(self.copy)
        except OSError as error:
            raise FaultcastError(
                f"Cannot copy the project to {self._scratch.parent}: {error}. Free some room, or set TMPDIR."
            ) from error
        self._caches = functools.cache(functools.partial(writable_places, project.root))
        is_confined = self.confinement.mechanism
        self._watch = None if is_confined else Watch(project.root, self.copy.places, map(str, self._linked))
        self.environment = environment_for(self.copy, self.withheld, self._scratch)

    def _policy(self, command: Command) -> Policy:
        named = (self.copy.top, self._scratch / "caches", *self._linked, *command.writable)
        writable = [*map(os.path.realpath, named), *self._caches(command.network)]
        return Policy(writable, [] if command.network else self._credentials, command.network)

    def _variables(self, command: Command) -> dict[str, str]:
        given = {name: os.environ[name] for name in command.secrets if name in os.environ}
        marked = {WITHHELD: " ".join([*command.secrets, *self.withheld])} if command.secrets else {}
        return {**self.environment, **given, **marked, **command.variables}

    def _in_copy(self, word: str, folder: str) -> str:
        """A relative path that leaves the project must still lead to its file."""
        named = Path(os.path.abspath(self.copy.root / folder / word))
        leaves = word.startswith("..") and not named.is_relative_to(self.copy.root) and os.path.exists(named)
        return self.copy.moved(str(named) if leaves else word)

    def _ask(self, **request: object) -> dict[str, Any]:
        assert self._keeper.stdin
        try:
            self._keeper.stdin.write(json.dumps(request).encode() + b"\n")
            self._keeper.stdin.flush()
        except (OSError, ValueError) as error:
            raise Closed from error
        return self._answer()

    def _answer(self) -> dict[str, Any]:
        assert self._keeper.stdout
        try:
            return dict(json.loads(self._keeper.stdout.readline()))
        except (OSError, ValueError) as error:
            raise Closed from error


def _checked(path: str, *, is_file: bool = True) -> str:
    pure = PurePath(path)
    try:
        names = [os.fsencode(part) for part in pure.parts]
    except UnicodeError:
        names = [b"\0"]
    is_odd = len(path) > _LONGEST_PATH or any(b"\0" in name or len(name) > _LONGEST_NAME for name in names)
    if pure.anchor or ".." in pure.parts or is_odd or (is_file and not names):
        raise BadPath(f"{path[:_LONGEST_NAME]!r} is no path inside the project.")
    return "/".join(pure.parts)


def _linkable(root: Path, name: str) -> Path:
    place = real_path(name)
    if not place.exists():
        raise FaultcastError(f"--link {name} is no file or folder.")
    if root.is_relative_to(place):
        raise FaultcastError(f"--link {name} holds the project itself. Name a folder inside it or beside it.")
    return place
