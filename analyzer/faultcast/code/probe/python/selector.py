"""Runs as the pytest plugin `_faultcast_selector`: names and selects tests, and repeats a failure."""

from __future__ import annotations

import contextlib
import importlib
import json
import os
import time
from collections.abc import Iterator
from typing import Any

import pytest

_PRIVATE = os.path.join(os.path.dirname(os.path.abspath(__file__)), "../private")
_TEST = "FAULTCAST_PROBE_TEST"
_NO_TESTS = 5


def pytest_configure(config: Any) -> None:
    if "PYTEST_CURRENT_TEST" in os.environ or _TEST in os.environ:
        return  # A pytest that one of the tests started.
    with open(os.path.join(_PRIVATE, "order.json"), encoding="utf-8") as stream:
        order = json.load(stream)
    if order["mutated"]:
        config.option.maxfail, config.option.tbstyle = 1, "no"
        config.pluginmanager.register(_Repeater())
    else:
        config.pluginmanager.register(_Namer())
    files = {config.rootpath / name.partition("::")[0] for name in order["tests"]}
    if files and all(file.is_file() for file in files):
        config.pluginmanager.register(_Selector(set(order["tests"]), files))


class _Namer:
    def __init__(self) -> None:
        self._counter: Any = importlib.import_module("_faultcast_counter")
        self._seconds: dict[str, float] = {}
        self._clock = [time.monotonic]  # In a list, out of reach of tests that freeze time.

    def _name(self, test: str) -> None:
        self._counter.test = os.environ[_TEST] = test.replace("\0", "")

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item: Any) -> Iterator[None]:
        self._name(item.nodeid)
        started = self._clock[0]()
        yield
        self._seconds[item.nodeid] = self._clock[0]() - started
        self._name("")

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Iterator[None]:
        """What a wider fixture makes serves other tests too."""
        test = self._counter.test
        self._name(test if fixturedef.scope == "function" else "")
        yield
        self._name(test)

    def pytest_unconfigure(self) -> None:
        os.environ.pop(_TEST, None)
        with open(os.path.join(_PRIVATE, f"seconds-{os.getpid()}.json"), "w", encoding="utf-8") as stream:
            json.dump(self._seconds, stream)


class _Repeater:
    """Running the one test again here spares a second run of the whole command."""

    def __init__(self) -> None:
        self._failure: object = None

    def pytest_runtest_logreport(self, report: Any) -> None:
        self._failure = self._failure or _place_of_failure(report)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self, item: Any) -> Iterator[None]:
        self._failure = None
        yield
        if not self._failure:
            return
        with contextlib.suppress(Exception):  # Then the whole command is run again.
            runner = importlib.import_module("_pytest.runner")
            if self._failure in map(_place_of_failure, runner.runtestprotocol(item, log=False)):
                open(os.path.join(_PRIVATE, "failed-twice"), "w").close()


def _place_of_failure(report: Any) -> object:
    """Not of a fixture, whose error pytest keeps and raises again."""
    crash = getattr(report.longrepr, "reprcrash", None)
    return (crash.path, crash.lineno) if crash and report.failed and report.when == "call" else None


class _Selector:
    def __init__(self, tests: set[str], files: set[Any]) -> None:
        self._tests, self._files = tests, files
        self._none_skipped = True

    def pytest_runtest_logreport(self, report: Any) -> None:
        self._none_skipped &= not report.skipped

    def pytest_ignore_collect(self, collection_path: Any) -> bool | None:
        is_module = collection_path.suffix == ".py" and collection_path.name != "__init__.py"
        return True if is_module and collection_path not in self._files else None

    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        # Parameters may be named anew in each run.
        renamed = {name.partition("[")[0] for name in self._tests - {item.nodeid for item in items}}
        items[:] = [i for i in items if i.nodeid in self._tests or i.nodeid.partition("[")[0] in renamed]

    def pytest_sessionfinish(self, session: Any) -> None:
        with open(os.path.join(_PRIVATE, "none-skipped"), "a", encoding="utf-8") as stream:
            stream.write(str(int(self._none_skipped)))
        if session.exitstatus == _NO_TESTS:  # The command may start pytest several times.
            session.exitstatus = 0
