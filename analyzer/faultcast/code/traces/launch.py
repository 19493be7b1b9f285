"""Running a command with the recorder in every Python process that it starts."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import msgspec

from faultcast.code.history.git.repository import find_repository
from faultcast.code.source.roles import role_of
from faultcast.code.traces import counts
from faultcast.code.traces.counts import DEFAULT_ORDER, Function, Trace, TraceBuilder, TraceState
from faultcast.errors import FaultcastError


@dataclass(frozen=True)
class Recording:
    trace: Trace
    exit_code: int
    notices: list[str]


class _Part(msgspec.Struct):
    """What one process saves."""

    tests: int
    shortened: bool
    interrupted: bool
    states: list[TraceState]
    functions: dict[int, Function]


def project_root(folder: Path) -> Path:
    repository = find_repository(folder.resolve())
    return repository.work_tree if repository and repository.work_tree else folder.resolve()


def record(command: Sequence[str], root: Path, order: int = DEFAULT_ORDER) -> Recording:
    """Run `command` and count transfers between the Python files under `root` that are product code."""
    modules = list(_product_files(root))
    builder = TraceBuilder(order)
    shortened = interrupted = False
    with tempfile.TemporaryDirectory(prefix="faultcast-trace-", ignore_cleanup_errors=True) as name:
        folder, here = Path(name), Path(__file__).parent
        shutil.copyfile(here / "hooks.py", folder / "sitecustomize.py")
        shutil.copyfile(here / "recorder.py", folder / "_faultcast_recorder.py")
        (folder / "settings.json").write_text(json.dumps(_settings(root, modules, order)), encoding="utf-8")
        search_path = os.pathsep.join(filter(None, (name, os.environ.get("PYTHONPATH"))))
        exit_code = _run(command, {**os.environ, "PYTHONPATH": search_path})
        for path in folder.glob("*.part"):
            part = msgspec.convert(json.loads(path.read_bytes()), _Part, str_keys=True)
            builder.add_states(part.states, modules, part.functions)
            builder.runs += part.tests
            shortened |= part.shortened
            interrupted |= part.interrupted
    builder.runs = max(builder.runs, 1)
    trace = builder.finish()

    notices = []
    if not trace.states:
        notices.append(
            f"No product code under {root} ran. Start the command in the project or name it with --root. "
            "It must be Python 3.8 or later, started without -I, -E or -S, and keep PYTHONPATH."
        )
    if shortened:
        notices.append(f"Past {counts.MAX_STATES:,} histories, new ones were kept at order 1. Lower --order.")
    if interrupted:
        notices.append(
            "A profiler or a RecursionError stopped the tracing of a process; under pytest, only until the "
            "next test. Python 3.12 and later are not affected."
        )
    return Recording(trace, exit_code, notices)


def _product_files(root: Path) -> Iterator[str]:
    for folder, subfolders, names in os.walk(root):
        relative = Path(folder).relative_to(root).as_posix()
        prefix = "" if relative == "." else f"{relative}/"
        if prefix and ("pyvenv.cfg" in names or "conda-meta" in subfolders):
            subfolders.clear()
            continue
        subfolders[:] = sorted(
            name
            for name in subfolders
            if not name.startswith(".") and role_of(f"{prefix}{name}/_") == "product"
        )
        for name in sorted(names):
            if name.endswith((".py", ".pyw")) and role_of(prefix + name) == "product":
                yield prefix + name


def _settings(root: Path, modules: list[str], order: int) -> dict[str, object]:
    """`installed` recognises a package's copy in site-packages, by its place in the package and its size."""
    present = set(modules)
    paths, installed = {}, {}
    for number, module in enumerate(modules):
        paths[os.path.normcase(os.path.realpath(root / module))] = number
        parts = module.split("/")
        depths = (
            depth for depth in range(1, len(parts)) if "/".join([*parts[:depth], "__init__.py"]) in present
        )
        inside = "/".join(parts[next(depths, len(parts)) - 1 :])
        with contextlib.suppress(OSError):
            if size := (root / module).stat().st_size:
                installed[os.path.normcase(inside).replace(os.sep, "/")] = [number, size]
    return {"paths": paths, "installed": installed, "order": order, "most_states": counts.MAX_STATES}


def _run(command: Sequence[str], environment: dict[str, str]) -> int:
    try:
        process = subprocess.Popen([shutil.which(command[0]) or command[0], *command[1:]], env=environment)
    except OSError as error:
        raise FaultcastError(
            f"Cannot run {command[0]}: {error.strerror}. "
            "Give a program and its arguments, such as: faultcast trace -- python app.py"
        ) from error

    def pass_on(number: int, _: object) -> None:
        # A terminal sends Ctrl-C to the command by itself.
        if number != signal.SIGINT or not (os.isatty(0) or sys.platform == "win32"):
            process.send_signal(number)

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, pass_on) for number in numbers}
    try:
        code = process.wait()
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return code if code >= 0 else 128 - code
