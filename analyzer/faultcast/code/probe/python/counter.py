"""Runs as `_faultcast_counter`: notes which test passes which place, and how often.

Lines are appended to one file: `[place, test, passes]`. A first pass is written at once, since a process
may end without warning.
"""

from __future__ import annotations

import atexit
import json
import os
from collections import Counter

_FILE = os.path.join(os.path.dirname(os.path.abspath(__file__)), "../private/passes.jsonl")
_descriptor = os.open(_FILE, os.O_WRONLY | os.O_APPEND | os.O_CREAT)  # Before a test can mock the files.
_write, _dumps = os.write, json.dumps
_again: Counter[tuple[int, str]] = Counter()

test = os.environ.get("FAULTCAST_PROBE_TEST", "")
"""Empty outside a test. A process that a test starts learns it from the environment."""


def passed(place: int) -> None:
    key = place, test
    if key in _again:
        _again[key] += 1
    else:
        _again[key] = 0
        _write(_descriptor, (_dumps([*key, 1]) + "\n").encode())


@atexit.register
def _write_the_rest() -> None:
    rows = [_dumps([*key, passes]) + "\n" for key, passes in list(_again.items()) if passes]
    _write(_descriptor, "".join(rows).encode())
