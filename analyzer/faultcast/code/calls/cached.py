"""The call graph, resolved again only if what it is made from has changed, and then beside other work.

It is made from the files' scopes, bindings and call sites. They hold no line number, comment or constant,
so most small edits leave them as they were.
"""

import contextlib
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor

import msgspec

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.calls.graph import CallGraph, Outline, outlines_of
from faultcast.code.source.units import SourceFile
from faultcast.collector import collector_paused

WORKER_BYTES = 1_500_000
"""Of links. Less is resolved in about the time that a worker takes to start."""
_SLOTS = 8
"""A project keeps so many graphs, however many commits are scanned."""
_WORKER_LIFE = contextlib.ExitStack()


class _Stored(msgspec.Struct):
    state: str
    graph: msgspec.Raw


@contextlib.contextmanager
def call_graph(
    files: Mapping[str, SourceFile], manifests: Mapping[str, bytes], cache: Cache, jobs: int = 1
) -> Iterator[Callable[[], CallGraph]]:
    """A function that waits for the graph. Leaving the block ends the work on it."""
    outlines, manifests = outlines_of(files), dict(manifests)
    state = digest(code_stamp("code/calls"), code_stamp("code/source"), *_parts(outlines, manifests))
    slot = digest(*sorted({path.partition("/")[0] for path in files}), str(int(state, 16) % _SLOTS))
    stored = cache.get("calls", slot, _Stored)
    if stored and stored.state == state:
        yield lambda: msgspec.msgpack.decode(stored.graph, type=CallGraph)
        return

    def kept(graph: CallGraph) -> CallGraph:
        cache.put("calls", slot, {"state": state, "graph": graph})
        return graph

    if jobs < 2 or sum(len(outline.links) for outline in outlines.values()) < WORKER_BYTES:
        graph = kept(_resolved(outlines, manifests))
        yield lambda: graph
        return
    stop = threading.Event()
    with ThreadPoolExecutor(max_workers=1) as thread:
        pending = thread.submit(_from_worker, outlines, manifests, stop)
        try:
            yield lambda: kept(pending.result() or _resolved(outlines, manifests))
        finally:
            stop.set()


def _parts(outlines: Mapping[str, Outline], manifests: Mapping[str, bytes]) -> Iterator[str | bytes]:
    yield str(len(outlines))
    for path, outline in sorted(outlines.items()):
        yield from (path, outline.language, outline.links, "\0".join(["", *outline.functions]))
    for pair in sorted(manifests.items()):
        yield from pair


def _resolved(outlines: Mapping[str, Outline], manifests: Mapping[str, bytes]) -> CallGraph:
    from faultcast.code.calls.resolve import resolve_calls

    return resolve_calls(outlines, manifests)


def _from_worker(
    outlines: Mapping[str, Outline], manifests: Mapping[str, bytes], stop: threading.Event
) -> CallGraph | None:
    """None if the worker was lost, or could not send the graph."""
    from faultcast.workers.pool import Pool, Task

    def check_wanted() -> None:
        if stop.is_set():
            raise CancelledError

    with Pool(1, setup=__name__) as pool:
        [(_, packed)] = pool.run(_packed, [Task(None, (outlines, manifests))], on_wait=check_wanted)
    return msgspec.msgpack.decode(packed, type=CallGraph) if isinstance(packed, bytes) else None


def prepare() -> None:
    """In the worker, which ends with its one task: collecting would only hold up the answer."""
    _WORKER_LIFE.enter_context(collector_paused())


def _packed(outlines: Mapping[str, Outline], manifests: Mapping[str, bytes]) -> bytes | None:
    try:
        return msgspec.msgpack.encode(_resolved(outlines, manifests))
    except UnicodeError:  # A path that is not UTF-8.
        return None
