"""One copy of the project, and the test command run in it with some files replaced."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.code.probe.seeding.dialects import DIALECTS
from faultcast.code.project.files import Project
from faultcast.code.sandbox.copy import Copy
from faultcast.code.sandbox.environment import environment_for, prepend
from faultcast.code.sandbox.tidy import Snapshot
from faultcast.code.source.languages import language_of
from faultcast.errors import FaultcastError

TESTS_PLACEHOLDER = "{tests}"

_HERE = Path(__file__).parent
_PYTHON_MODULES = {
    "startup": "sitecustomize",
    "counter": "_faultcast_counter",
    "selector": "_faultcast_selector",
}
_COLOURS = re.compile(rb"\x1b\[[\d;]*m")


class Closed(Exception):
    """The sandbox was closed under a run."""


class Setup(NamedTuple):
    project: Project
    paths: Sequence[str]
    command: Sequence[str]
    folder: Path
    """Where the command starts."""
    linked: Collection[str] = ()


class Order(NamedTuple):
    files: Mapping[str, bytes]
    seconds: float
    usual_seconds: float
    tests: Collection[str] = ()
    """Empty for all."""
    seeded: bool = False
    with_plugin: bool = False


class Run(NamedTuple):
    status: int | None
    """None if it had to be stopped."""
    seconds: float
    cpu: float
    output: bytes

    @property
    def passed(self) -> bool:
        return self.status == 0


class Sandbox:
    """Close it, even if `fill` fails."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._scratch = Path(tempfile.mkdtemp(prefix="faultcast-")).resolve()
        self.hooks = self._scratch / "hooks"
        self._snapshot: Snapshot | None = None
        self._written: dict[str, float] = {}
        self._keeper = subprocess.Popen(
            [sys.executable, "-P", "-B", _HERE / "keeper.py", self._scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=self._scratch.parent,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def fill(self) -> None:
        project = self._setup.project
        try:
            for name in ("hooks", "tmp", "copy"):
                (self._scratch / name).mkdir()
            place = self._scratch / "copy" / (project.root.name or "project")
            self.copy = Copy(project.root, place, self._setup.paths, self._setup.linked)
            if project.repository:
                self.copy.add_repository(project.repository, project.revision)
            for ours, theirs in _PYTHON_MODULES.items():
                shutil.copyfile(_HERE / f"python/{ours}.py", self.hooks / f"{theirs}.py")
            places = {"root": str(project.root), "copy": str(place), "environments": self.copy.environments}
            (self.hooks / "places.json").write_text(json.dumps(places))
        except OSError as error:
            raise FaultcastError(
                f"Cannot copy the project to {self._scratch.parent}: {error}. Free some room, or set TMPDIR."
            ) from error
        self._folder = place / self._setup.folder.relative_to(project.root)
        self._environment = environment_for(self.copy, self._folder, self._scratch, self.hooks)

    def settle(self) -> None:
        """From now on, each run starts from the state that the copy is in."""
        self._snapshot = Snapshot(self.copy, self._setup.paths)

    def run(self, order: Order) -> Run:
        try:
            originals = {path: (self.copy.place / path).read_bytes() for path in order.files}
            self._write(order.files)
        except OSError as error:
            raise FaultcastError(f"Cannot write to the copy of the project: {error}.") from error
        try:
            return self._ask(order)
        finally:
            with contextlib.suppress(OSError):
                self._write(originals)
                if self._snapshot:
                    self._snapshot.restore()

    def stop(self) -> None:
        """End any run, from any thread."""
        assert self._keeper.stdin
        with contextlib.suppress(OSError):
            self._keeper.stdin.close()

    def close(self) -> None:
        self.stop()
        with self._keeper:
            pass
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _write(self, files: Mapping[str, bytes]) -> None:
        for path, content in files.items():
            file = self.copy.place / path
            if os.path.realpath(file) != str(file):
                raise FaultcastError(f"{path} is linked to the work tree, so no fault can be put into it.")
            status = file.stat()
            file.unlink()
            file.write_bytes(content)
            file.chmod(status.st_mode)
            if DIALECTS[language_of(path) or ""].coarse_clock:
                moment = self._written[path] = max(time.time(), self._written.get(path, status.st_mtime) + 1)
                os.utime(file, (moment, moment))
            if self._snapshot:
                self._snapshot.accept(path)

    def _in_copy(self, word: str) -> str:
        """A word of the command. A relative path that leaves the project must still lead to its file."""
        named = Path(os.path.abspath(self._setup.folder / word))
        leaves = word.startswith("..") and not named.is_relative_to(self.copy.root) and os.path.exists(named)
        return str(named) if leaves else self.copy.moved(word)

    def _ask(self, order: Order) -> Run:
        assert self._keeper.stdin and self._keeper.stdout
        tests = sorted(order.tests)
        (self.hooks / "order.json").write_text(json.dumps({"seeded": order.seeded, "tests": tests}))
        environment = dict(self._environment)
        if order.with_plugin:
            prepend(environment, "PYTEST_PLUGINS", _PYTHON_MODULES["selector"], ",")
        words = [
            tests if word == TESTS_PLACEHOLDER else [self._in_copy(word)] for word in self._setup.command
        ]
        request = {
            "command": [word for group in words for word in group],
            "cwd": str(self._folder),
            "env": environment,
            "seconds": order.seconds,
            "usual": order.usual_seconds,
        }
        try:
            self._keeper.stdin.write(json.dumps(request).encode() + b"\n")
            self._keeper.stdin.flush()
            answer = json.loads(self._keeper.stdout.readline())
        except (OSError, ValueError) as error:
            raise Closed from error
        if "error" in answer:
            raise FaultcastError(
                f"Cannot run {self._setup.command[0]}: {answer['error']}. Give a program and its arguments, "
                "such as: faultcast probe -- pytest -q. For shell syntax: -- sh -c 'make && ./test'"
            )
        output = _COLOURS.sub(b"", answer["output"].encode("latin-1"))
        return Run(answer["status"], answer["seconds"], answer["cpu"], output)
