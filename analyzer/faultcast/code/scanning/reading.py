"""Reading the history in a thread, while the code is parsed and its calls are resolved."""

import contextlib
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait

from faultcast.code.history.git.diffs import content_diff
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import GitError, end_processes_of
from faultcast.code.history.replay.history import History
from faultcast.code.history.replay.reader import read_history
from faultcast.code.history.views.branches import read_open_work
from faultcast.code.project.files import Project
from faultcast.code.scanning.inputs import ScanInputs
from faultcast.code.source.batch import analyse_many
from faultcast.code.source.units import Skipped, SourceFile
from faultcast.progress import Progress
from faultcast.workers.processes import usable_cores

_MANY_FILES = 2000


class _Abandoned(Exception):
    pass


@contextlib.contextmanager
def read_both(
    inputs: ScanInputs, progress: Progress
) -> Iterator[tuple[dict[str, SourceFile | Skipped], Callable[[], History]]]:
    """The parsed files, and a function that waits for the history. Leaving the block ends its reading."""
    project, lock, stop = inputs.project, threading.Lock(), threading.Event()
    jobs = inputs.options.jobs or usable_cores()

    def report(stage: str, done: int, total: int) -> None:
        if stop.is_set():
            raise _Abandoned
        with lock:
            progress(stage, done, total)

    with ThreadPoolExecutor(max_workers=1) as thread:
        reader = thread.submit(threading.get_ident).result()
        history = thread.submit(_read_history, inputs, jobs, report)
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


def _read_history(inputs: ScanInputs, jobs: int, progress: Progress) -> History:
    project, cache = inputs.project, inputs.cache
    if len(inputs.sources) > _MANY_FILES and jobs < 4:
        jobs = 1  # The code keeps a small machine busy, and needs its memory.
    rules, cache_slot = project.selection.history_rules(), "head" if inputs.options.rev is None else "rev"
    history = read_history(
        project.repository, project.revision, rules, cache, progress, cache_slot=cache_slot, jobs=jobs
    )
    if history and project.repository and inputs.refs:
        # A partial clone may hold the main line's files and lack another branch's.
        with contextlib.suppress(GitError):
            history.open_work = read_open_work(
                project.repository, history, project.committed, cache, inputs.refs
            )
    return history


def uncommitted_patches(project: Project, keys: Mapping[str, str]) -> list[Patch]:
    """From the last commit to the product files as they stand, whose blob ids `keys` holds."""
    if not (project.revision and project.on_disk):
        return []
    after = {
        path: project.read(path) or b"" for path, key in keys.items() if key != project.committed.get(path)
    }
    if not after:
        return []
    gone = [path for path in project.committed if path not in keys and project.selection.is_product(path)]
    before = {}
    for path in (*after, *gone):
        if path in project.committed:
            with contextlib.suppress(OSError):
                before[path] = project.read_committed(path)
    return content_diff(before, after)
