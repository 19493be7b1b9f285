"""Counts transfers between modules inside the traced process.

This file and `hooks.py` are copied to a folder on PYTHONPATH, so they must run on any Python from 3.8
on and import only the standard library. Memory is bounded: it counts by history and keeps no events.
"""

from __future__ import annotations

import contextlib
import json
import os
import sys
import threading
from collections import defaultdict
from time import perf_counter

TYPE_CHECKING = False  # Importing `typing` would slow the start of every traced process.
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType, FrameType
    from typing import Any

OUTSIDE = -1
_FUNCTION, COROUTINE, _ASYNC_GENERATOR = 0x1, 0x80, 0x200
_RESUMABLE = 0x20 | COROUTINE | _ASYNC_GENERATOR
_MOST_SUSPENDED = 100_000
_TEST_RUNNERS = {"_pytest/runner.py": "runtestprotocol", "unittest/case.py": "run"}


class StateRecord:
    __slots__ = ("history", "next", "ran", "seconds", "starts")

    def __init__(self, history: tuple[int, ...]) -> None:
        self.history, self.starts, self.seconds = history, 0, 0.0
        self.next: dict[int, list[Any]] = {}  # Module to [state, count].
        self.ran: defaultdict[int, int] = defaultdict(int)


class RunningTask:
    """One thread or task: where it is, since when, and which generators have run in this visit."""

    __slots__ = ("module", "seen", "since", "state")

    def __init__(self) -> None:
        self.module, self.since = OUTSIDE, 0.0
        self.state: Any = None
        self.seen: set[int] = set()


class File:
    __slots__ = ("functions", "module", "test_runner")

    def __init__(self, module: int, test_runner: str | None) -> None:
        self.module, self.test_runner = module, test_runner
        self.functions: dict[tuple[int, str], int] = {}


class Files(dict):  # type: ignore[type-arg]
    """From a code object's file name to its `File`, or to None if it is not the project's."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self.paths: dict[str, int] = settings["paths"]
        self.installed: dict[str, list[int]] = settings["installed"]

    def __missing__(self, name: str) -> File | None:
        if name.startswith("<"):
            return None
        module = runner = None
        with contextlib.suppress(Exception):  # The traced program may have mocked `os`.
            path = os.path.normcase(os.path.realpath(name))
            module = self.paths.get(path)
            plain = path.replace(os.sep, "/")
            copy = self.installed.get(plain.rpartition("-packages/")[2])
            if module is None and copy and copy[1] == os.path.getsize(path):
                module = copy[0]
            runner = _TEST_RUNNERS.get("/".join(plain.split("/")[-2:]))
        found = File(OUTSIDE if module is None else module, runner) if module is not None or runner else None
        self[name] = found
        return found


class Recorder:
    def __init__(self, folder: str) -> None:
        with open(os.path.join(folder, "settings.json"), encoding="utf-8") as stream:
            settings = json.load(stream)
        self.folder, self.files = folder, Files(settings)
        self.order: int = settings["order"]
        self.most_states: int = settings["most_states"]
        self.states: dict[tuple[int, ...], StateRecord] = {}
        self.functions: dict[tuple[int, str, int], int] = {}
        self.numbers = iter(range(sys.maxsize))
        self.tests: defaultdict[str, int] = defaultdict(int)
        self.suspended: dict[int, tuple[RunningTask, int, int]] = {}
        self.local = threading.local()
        self.saved = self.shortened = self.resumed = False

    def state(self, history: tuple[int, ...]) -> StateRecord:
        history = history[: self.order]
        if history not in self.states and len(self.states) >= self.most_states:
            history, self.shortened = history[:1], True
        return self.states.get(history) or self.states.setdefault(history, StateRecord(history))

    def move(self, flow: RunningTask, module: int) -> None:
        now, state = perf_counter(), flow.state
        if state is not None:
            state.seconds += now - flow.since
        if module == OUTSIDE:
            flow.state = None
        elif state is None:
            flow.state = self.state((module, OUTSIDE))
            flow.state.starts += 1
        else:
            edge = state.next.get(module)
            if edge is None:
                edge = state.next.setdefault(module, [self.state((module, *state.history)), 0])
            edge[1] += 1
            flow.state = edge[0]
        flow.module, flow.since, flow.seen = module, now, set()

    def number(self, file: File, code: CodeType) -> int:
        name = getattr(code, "co_qualname", code.co_name) if code.co_flags & _FUNCTION else "<body>"
        key = file.module, name, code.co_firstlineno
        number = self.functions.setdefault(key, next(self.numbers))
        file.functions[code.co_firstlineno, code.co_name] = number
        return number

    def follow_thread(self) -> tuple[Callable[..., None], Callable[..., None]]:
        """What to call when this thread enters and leaves a frame of the project."""
        move, suspended, flow = self.move, self.suspended, RunningTask()
        # For each open frame: its code and module, the module it returns to, and the flow to go back to.
        stack: list[tuple[CodeType, int, int, RunningTask]] = []

        def restart() -> None:
            module = flow.module
            move(flow, OUTSIDE)
            move(flow, module)

        def enter(file: File, code: CodeType, frame: Any) -> None:
            nonlocal flow
            if file.test_runner == code.co_name:
                self.tests[code.co_name] += 1
                restart()
            if file.module == OUTSIDE:
                return
            before = flow
            if code.co_flags & COROUTINE:
                # Waiting is no transfer, and each task has a history of its own.
                paused = suspended.pop(id(frame), None)
                # A new frame may have the id of an abandoned one, but has not got as far.
                if paused is not None and frame.f_lasti >= paused[2]:
                    flow = paused[0]
                    stack.append((code, file.module, paused[1], before))
                    return
                if not stack or not stack[-1][0].co_flags & (COROUTINE | _ASYNC_GENERATOR):
                    flow = RunningTask()
            if flow is before and stack and stack[-1][1] != flow.module:
                move(
                    flow, stack[-1][1]
                )  # Before Python 3.12, a cancelled coroutine seems to be waiting still.
            stack.append((code, file.module, flow.module, before))
            if flow.module != file.module:
                move(flow, file.module)
            function = file.functions.get((code.co_firstlineno, code.co_name))
            if function is None:
                function = self.number(file, code)
            # A generator is entered again for each item, which is no new pass.
            if not code.co_flags & _RESUMABLE:
                flow.state.ran[function] += 1
            elif function not in flow.seen:
                flow.seen.add(function)
                flow.state.ran[function] += 1

        def leave(code: CodeType, waiting: FrameType | None) -> None:
            nonlocal flow
            if not stack or stack[-1][0] is not code:  # Events were lost, or greenlets switched.
                if not any(entry[0] is code for entry in stack):
                    return
                while stack[-1][0] is not code:
                    stack.pop()
            _, _, caller, before = stack.pop()
            if waiting is not None:
                if len(suspended) >= _MOST_SUSPENDED:
                    suspended.clear()
                suspended[id(waiting)] = flow, caller, waiting.f_lasti
            elif flow.module != caller:
                move(flow, caller)
            flow = before

        self.local.hooks, self.local.restart = (enter, leave), restart
        return enter, leave

    def after_fork(self) -> None:
        """The parent reports what happened so far."""
        for state in list(self.states.values()):
            state.starts, state.seconds = 0, 0.0
            state.ran.clear()
            for edge in state.next.values():
                edge[1] = 0
        self.tests.clear()
        getattr(self.local, "restart", bool)()

    def save(self) -> None:
        if self.saved or not (self.states or self.tests):
            return
        self.saved = True
        states = list(self.states.values())  # Other threads may still be running: copy before reading.
        numbers = {id(state): number for number, state in enumerate(states)}
        part = {
            "tests": max(self.tests.values(), default=0),
            "shortened": self.shortened,
            "interrupted": self.resumed or (not hasattr(sys, "monitoring") and sys.getprofile() is None),
            "states": [
                {
                    "history": state.history,
                    "starts": state.starts,
                    "seconds": state.seconds,
                    "ran": list(state.ran.items()),
                    "next": [
                        (numbers[id(to)], n) for to, n in list(state.next.values()) if id(to) in numbers
                    ],
                }
                for state in states
            ],
            "functions": {number: key for key, number in list(self.functions.items())},
        }
        name = os.path.join(self.folder, os.urandom(8).hex())
        with contextlib.suppress(OSError):
            with open(name, "w", encoding="utf-8") as stream:
                stream.write(json.dumps(part))
            os.replace(name, f"{name}.part")
