"""Inside a worker: takes batches of tasks, and answers each task at once."""

import contextlib
import faulthandler
import gc
import importlib
import math
import os
import pickle
import queue
import signal
import threading
from typing import IO

from faultcast.workers.messages import PROGRESS, RAISED, READY, RESULT, receive, send

_answers: IO[bytes]


def main(setup: str) -> None:
    # Nothing that a task prints or starts may touch the pipes.
    requests, answers = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    serve(setup, requests, answers)


def serve(setup: str, requests: IO[bytes], answers: IO[bytes]) -> None:
    global _answers
    _answers = answers
    # The parent answers Ctrl-C, by ending its workers. SIG_IGN would be inherited by what a task starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    batches: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, batches), daemon=True).start()
    if setup:
        importlib.import_module(setup).prepare()
    gc.freeze()
    with contextlib.suppress(OSError):
        send(answers, (READY, None))
        while True:
            _work(batches.get())
    os._exit(0)


def report_progress(stage: str, done: int, total: int) -> None:
    """For a task to call. It reaches the `progress` that the parent gave."""
    send(_answers, (PROGRESS, (stage, done, total)))


def _listen(requests: IO[bytes], batches: queue.SimpleQueue[bytes]) -> None:
    """Ends the worker with its parent, even in the middle of a task."""
    try:
        while True:
            batches.put(receive(requests))
    finally:
        os._exit(0)


def _work(batch: bytes) -> None:
    try:
        function, tasks, seconds = pickle.loads(batch)
    except Exception as error:
        return send(_answers, (RAISED, _portable(error)))
    if math.isfinite(seconds):
        # Compiled code that hangs keeps `_listen` from running, and must not outlive a killed parent.
        faulthandler.dump_traceback_later(2 * seconds + 5, exit=True)
    for arguments in tasks:
        try:
            send(_answers, (RESULT, function(*arguments)))
        except Exception as error:
            send(_answers, (RAISED, _portable(error)))
    faulthandler.cancel_dump_traceback_later()


def _portable(error: Exception) -> Exception:
    """Not every exception survives pickling, and no traceback does."""
    import traceback

    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(f"{type(error).__name__}: {error}")
    copy.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
    return copy
