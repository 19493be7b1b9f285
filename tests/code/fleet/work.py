"""Work for the job runner's tests. Each call leaves a line in a file, so that a test can count them."""

import os
import time
from pathlib import Path

from faultcast.code.fleet.runner import ScanJob
from faultcast.errors import FaultcastError


def jobs(folder, *names, key="1"):
    return [ScanJob(name, key, (str(folder), name)) for name in names]


def calls(folder, name):
    """The process of each call."""
    log = Path(folder) / f"{name}.calls"
    return [int(line) for line in log.read_text().split()] if log.exists() else []


def act(folder, name):
    with open(Path(folder) / f"{name}.calls", "a") as log:
        log.write(f"{os.getpid()}\n")
    if name == "refuses":
        raise FaultcastError("Not today.")
    if name == "raises":
        raise KeyError("k")
    if name == "dies" or (name == "dies-once" and len(calls(folder, name)) == 1):
        os._exit(1)
    if name == "stalls-once" and len(calls(folder, name)) == 1:
        time.sleep(300)
    return name.upper().encode()
