"""Reading a project's history, code and calls side by side.

After a commit the call graph takes longest, so nothing here loads NumPy before its work has begun.
"""

import contextlib
import importlib
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, NamedTuple

from faultcast.code.calls.cached import call_graph
from faultcast.code.calls.graph import CallGraph
from faultcast.code.history.git.diffs import content_diff
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import GitError, end_processes_of
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.scanning.inputs import ScanInputs
from faultcast.code.source.batch import analyse_many
from faultcast.code.source.parsers import Parsers
from faultcast.code.source.units import LeftOut, Skipped, SourceFile
from faultcast.progress import Progress
from faultcast.workers.processes import usable_cores

if TYPE_CHECKING:
    from faultcast.code.history.replay.history import History

_MANY_FILES = 2000


class _Abandoned(Exception):
    pass


class Reading(NamedTuple):
    everything: dict[str, SourceFile]
    """The product files of the whole project."""
    files: dict[str, SourceFile]
    """Those under the path that was named."""
    skipped: list[Skipped]
    left_out: list[LeftOut]
    wait_for_history: Callable[[], "History"]
    wait_for_graph: Callable[[], CallGraph]


@contextlib.contextmanager
def read_project(inputs: ScanInputs, progress: Progress) -> Iterator[Reading]:
    """Leaving the block ends the work that is still under way."""
    project, lock, stop = inputs.project, threading.Lock(), threading.Event()
    jobs = inputs.options.jobs or usable_cores()

    def report(stage: str, done: int, total: int) -> None:
        if stop.is_set():
            raise _Abandoned
        with lock:
            progress(stage, done, total)

    with ThreadPoolExecutor(max_workers=1) as thread, Parsers(jobs) as parsers:
        reader = thread.submit(threading.get_ident).result()
        cache_read = threading.Event()
        loading = thread.submit(_load_numpy, cache_read)
        history = thread.submit(_read_history, inputs, jobs, report)
        try:
            outcomes = analyse_many(
                inputs.sources,
                cache=inputs.cache,
                max_bytes=project.settings.max_file_size,
                progress=report,
                parsers=parsers,
                on_cache_read=cache_read.set,
            )
            parsed = {path: outcome for path, outcome in outcomes.items() if isinstance(outcome, SourceFile)}
            reasons = {path: project.selection.left_out(path, file) for path, file in parsed.items()}
            everything = {path: file for path, file in parsed.items() if reasons[path] is None}
            files = {path: file for path, file in everything.items() if within(path, project.scope)}
            skipped = [*inputs.skipped, *(each for each in outcomes.values() if isinstance(each, Skipped))]
            left_out = [*inputs.left_out, *filter(None, reasons.values())]
            if jobs < 2:
                parsers.close()
            with call_graph(files, inputs.manifests, inputs.cache, parsers if jobs > 1 else None) as graph:
                loading.result()  # Two threads that import one package may see it half done.
                yield Reading(everything, files, skipped, left_out, history.result, graph)
        finally:
            stop.set()
            history.cancel()
            cache_read.set()
            while not history.done():
                end_processes_of(reader)
                wait([history], timeout=0.05)


def _load_numpy(cache_read: threading.Event) -> None:
    # Beside a busy thread, each of the many reads from the cache would wait for the interpreter's lock.
    cache_read.wait()
    importlib.import_module("numpy")


def _read_history(inputs: ScanInputs, jobs: int, progress: Progress) -> "History":
    from faultcast.code.history.replay.reader import read_history
    from faultcast.code.history.views.branches import read_open_work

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
