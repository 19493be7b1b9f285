"""The user's test command in one sandbox."""

import json
import shutil
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.code.project.files import Project
from faultcast.code.sandbox.sandbox import Command, Run, Sandbox
from faultcast.errors import FaultcastError

TESTS_PLACEHOLDER = "{tests}"
_FAILED_TWICE, _NONE_SKIPPED = "failed-twice", "none-skipped"


class Setup(NamedTuple):
    project: Project
    paths: Sequence[str]
    command: Sequence[str]
    folder: Path
    """Where the command starts."""
    linked: Collection[str] = ()
    pass_env: Collection[str] = ()


class Suite:
    """Close its sandbox."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self.sandbox = Sandbox(
            setup.project, command=setup.command, linked=setup.linked, pass_env=setup.pass_env
        )
        for name in ("counter", "selector"):
            source = Path(__file__).parent / f"python/{name}.py"
            shutil.copyfile(source, self.sandbox.python_modules / f"_faultcast_{name}.py")

    def run(
        self,
        files: Mapping[str, bytes],
        seconds: float,
        usual_seconds: float,
        tests: Collection[str] | None = None,
        with_plugin: bool = False,
    ) -> Run:
        """With `tests`, even none, which stands for all, pytest stops at the first failure."""
        setup, sandbox, chosen = self._setup, self.sandbox, sorted(tests or ())
        for name in ("order.json", _FAILED_TWICE, _NONE_SKIPPED):
            (sandbox.private / name).unlink(missing_ok=True)
        (sandbox.private / "order.json").write_text(
            json.dumps({"mutated": tests is not None, "tests": chosen})
        )
        plugins = ",".join(filter(None, ("_faultcast_selector", sandbox.environment.get("PYTEST_PLUGINS"))))
        # The order of a set must not differ between the clean run and a mutant's.
        variables = {"PYTHONHASHSEED": sandbox.environment.get("PYTHONHASHSEED", "0")}
        command = Command(
            [each for word in setup.command for each in (chosen if word == TESTS_PLACEHOLDER else [word])],
            seconds,
            folder=setup.folder.relative_to(setup.project.root).as_posix(),
            files=files,
            variables=variables | ({"PYTEST_PLUGINS": plugins} if with_plugin else {}),
            network=True,
            writable=[sandbox.private],
            usual_seconds=usual_seconds,
        )
        if (run := sandbox.run(command)).start_error:
            raise FaultcastError(
                f"Cannot run {setup.command[0]}: {run.start_error}. Give a program and its arguments, "
                "such as: faultcast probe -- pytest -q. For shell syntax: -- sh -c 'make && ./test'"
            )
        return run

    def failed_twice(self) -> bool:
        """Whether pytest, in the last run, ran the failed test again and saw it fail at the same line."""
        return (self.sandbox.private / _FAILED_TWICE).exists()

    def skipped_none(self) -> bool:
        """Whether pytest, in the last run, is known to have run each chosen test."""
        marks = self.sandbox.read(self.sandbox.private / _NONE_SKIPPED)
        return marks is not None and b"0" not in marks
