"""Reading a long history in shares, each by a worker process with a git of its own.

A step's edit script depends on that step alone. Only the replay has to go in order.
"""

import contextlib
import gc
import pickle
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice, pairwise
from typing import NamedTuple

import msgspec

from faultcast.code.history.changes import Change, HistoryRules, Record, read_changes
from faultcast.code.history.commits import Step
from faultcast.code.history.edits import Script
from faultcast.code.history.fixes import Purpose
from faultcast.code.history.git import Repository, register_process
from faultcast.code.source.processes import start_python

LEAST_COMMITS = 1500
"""In a share: its worker and its git's cache of blobs start cold."""
_SHARES_A_WORKER = 4

_Answer = list[tuple[list[tuple[Purpose, int, int, int, int]], Script]]


class _Share(NamedTuple):
    """The arguments of `read_changes`."""

    repository: Repository
    steps: Sequence[Step]
    rules: HistoryRules
    ignored: frozenset[str]
    numbers: Sequence[int]


def read_in_shares(
    repository: Repository,
    steps: Sequence[Step],
    rules: HistoryRules,
    ignored: frozenset[str],
    numbers: Sequence[int],
    jobs: int,
) -> Generator[Change]:
    """What `read_changes` gives. Closing the iterator ends the workers."""
    workers = jobs // 2  # Each keeps two processes busy.
    shares = [
        _Share(repository, steps[start:end], rules, ignored, numbers[start:end])
        for start, end in pairwise(_bounds(numbers, workers))
    ]
    if len(shares) == 1:
        yield from read_changes(*shares[0])
        return
    waiting = iter(shares)
    running: deque[tuple[_Share, subprocess.Popen[bytes], Future[tuple[bytes, bytes]]]] = deque()
    # One to spare, since a worker that finishes out of turn is not replaced at once.
    with ThreadPoolExecutor(workers + 1) as threads:
        try:
            while True:
                for share in islice(waiting, workers + 1 - len(running)):
                    process = register_process(start_python(__name__))
                    running.append((share, process, threads.submit(process.communicate, pickle.dumps(share))))
                if not running:
                    return
                share, process, answer = running[0]
                output, _ = answer.result()
                running.popleft()
                # Whatever stopped a worker either passes, or happens here too and is then explained.
                yield from read_changes(*share) if process.returncode else _changes(share, output)
        finally:
            for _, process, _ in running:
                with contextlib.suppress(OSError):
                    process.kill()


def _bounds(numbers: Sequence[int], workers: int) -> list[int]:
    bounds = [0]
    if workers > 1 and numbers:
        size = max(LEAST_COMMITS, (numbers[-1] - numbers[0]) // (workers * _SHARES_A_WORKER))
        for position, number in enumerate(numbers):
            if number - numbers[bounds[-1]] >= size and numbers[-1] - number >= size // 2:
                bounds.append(position)
    return [*bounds, len(numbers)]


def _changes(share: _Share, output: bytes) -> Generator[Change]:
    answer = msgspec.msgpack.decode(output, type=_Answer)
    for step, first, (facts, script) in zip(share.steps, share.numbers, answer, strict=True):
        commits = (*step.merged, step.commit)
        yield Change(step, first, [Record(c, *row) for c, row in zip(commits, facts, strict=True)], script)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C, by ending its workers.
    gc.disable()
    answer = [
        ([msgspec.structs.astuple(record)[1:] for record in change.records], change.script)
        for change in read_changes(*pickle.load(sys.stdin.buffer))
    ]
    sys.stdout.buffer.write(msgspec.msgpack.encode(answer))
