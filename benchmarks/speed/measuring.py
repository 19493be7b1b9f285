"""Timing a command together with the processes that it starts."""

import argparse
import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

FAULTCAST = (sys.executable, "-m", "faultcast")
GIT_LOG = ("git", "log", "-p", "-U0", "--first-parent")
_SAMPLE_SECONDS = 0.25


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    """The highest sum of resident memory over all its processes, git's mapped packs included."""

    def __str__(self) -> str:
        return f"{self.cpu:.2f} s CPU, {self.wall:.2f} s wall"


def measure(command: Sequence[str], folder: str | Path, cache: str = "", *, ok: int = 0) -> Cost:
    """`ok` is the highest exit code that is no failure."""
    before, started, peak = os.times(), time.perf_counter(), 0
    # With bytecode, as pip installs it.
    environment = {**os.environ, "FAULTCAST_CACHE": cache, "PYTHONDONTWRITEBYTECODE": ""}
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL) as process:
        while process.returncode is None:
            peak = max(peak, _resident(process.pid))
            # Short waits, because `wait` polls ever more slowly within a long one.
            for _ in range(25):
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(_SAMPLE_SECONDS / 25)
    wall, after = time.perf_counter() - started, os.times()
    if not 0 <= process.returncode <= ok:
        sys.exit(f"{' '.join(command)} failed with {process.returncode}")
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(wall, cpu, peak / 1e6)


def _resident(pid: int) -> int:
    total = 0
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in (root, *root.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
    return total


def best(costs: Sequence[Cost]) -> Cost:
    """The least times, and the most memory."""
    walls, cpus, megabytes = zip(*costs, strict=True)
    return Cost(min(walls), min(cpus), max(megabytes))


def ratio(ours: Cost, *theirs: Cost) -> str:
    cpu, wall = sum(cost.cpu for cost in theirs), sum(cost.wall for cost in theirs)
    by_cpu = f"{ours.cpu / cpu:.2f}" if cpu else "-"  # Windows does not report children's times.
    return f"{by_cpu} by CPU, {ours.wall / wall:.2f} by wall"


def parser(description: str | None, *, runs: bool = True) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description)
    result.add_argument("--jobs", default="2", help="workers, for every tool")
    if runs:
        result.add_argument("--runs", type=int, default=3, help="the tools take turns; the best run counts")
    return result
