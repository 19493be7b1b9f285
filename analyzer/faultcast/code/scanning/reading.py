"""Reading the history in a thread, while the code is parsed and its calls are resolved."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait

from faultcast.code.history.git import end_processes_of
from faultcast.code.scanning.inputs import ScanInputs
from faultcast.code.scanning.past import Chronicle, add_open_work, read_chronicle
from faultcast.code.source.batch import analyse_many
from faultcast.code.source.units import Skipped, SourceFile
from faultcast.progress import Progress
from faultcast.workers.processes import usable_cores


class _Abandoned(Exception):
    pass


@contextlib.contextmanager
def read_both(
    inputs: ScanInputs, progress: Progress
) -> Iterator[tuple[dict[str, SourceFile | Skipped], Callable[[], Chronicle]]]:
    """The parsed files, and a function that waits for the history. Leaving the block ends its reading."""
    project, lock, stop = inputs.project, threading.Lock(), threading.Event()
    jobs = inputs.options.jobs or usable_cores()

    def report(stage: str, done: int, total: int) -> None:
        if stop.is_set():
            raise _Abandoned
        with lock:
            progress(stage, done, total)

    def read_history() -> Chronicle:
        rules, shelf = project.selection.history_rules(), "head" if inputs.options.rev is None else "rev"
        chronicle = read_chronicle(
            project.repository, project.revision, rules, inputs.cache, report, shelf=shelf, jobs=jobs
        )
        add_open_work(chronicle, project, inputs.cache, inputs.refs)
        return chronicle

    with ThreadPoolExecutor(max_workers=1) as thread:
        reader = thread.submit(threading.get_ident).result()
        history = thread.submit(read_history)
        try:
            limit = project.settings.max_file_size
            outcomes = analyse_many(
                inputs.sources, cache=inputs.cache, jobs=jobs, max_bytes=limit, progress=report
            )
            yield outcomes, history.result
        finally:
            stop.set()
            while not history.done():
                end_processes_of(reader)
                wait([history], timeout=0.05)
