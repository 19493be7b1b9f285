"""The call graph. A part is resolved again only if what it is made from has changed, beside other work.

It is made from the files' scopes, bindings and call sites. They hold no line number, comment or constant,
so most small edits leave them as they were.
"""

import contextlib
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor

import msgspec

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.calls.graph import CallGraph, outlines_of
from faultcast.code.calls.parts import Part, join, split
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
    parts, stamps = (
        split(outlines_of(files), manifests),
        (code_stamp("code/calls"), code_stamp("code/source")),
    )
    project = sorted({path.partition("/")[0] for path in files})
    packed: list[msgspec.Raw] = []
    stale: dict[tuple[str, str], Part] = {}
    for family, part in parts.items():
        state = digest(*stamps, *_ingredients(part))
        slot = digest(*project, family, str(int(state, 16) % _SLOTS))
        stored = cache.get("calls", slot, _Stored)
        if stored and stored.state == state:
            packed.append(stored.graph)
        else:
            stale[slot, state] = part

    def whole(graphs: list[CallGraph]) -> CallGraph:
        for (slot, state), graph in zip(stale, graphs, strict=True):
            cache.put("calls", slot, {"state": state, "graph": graph})
        return join([*graphs, *(msgspec.msgpack.decode(graph, type=CallGraph) for graph in packed)])

    work = list(stale.values())
    if jobs < 2 or sum(len(file.links) for part in work for file in part.outlines.values()) < WORKER_BYTES:
        graph = whole(_resolved(work))
        yield lambda: graph
        return
    stop = threading.Event()
    with ThreadPoolExecutor(max_workers=1) as thread:
        pending = thread.submit(_from_worker, work, stop)
        try:
            yield lambda: whole(pending.result() or _resolved(work))
        finally:
            stop.set()


def _ingredients(part: Part) -> Iterator[str | bytes]:
    yield str(len(part.outlines))
    for path, outline in part.outlines.items():
        yield from (path, outline.language, outline.links, "\0".join(["", *outline.functions]))
    for pair in part.manifests.items():
        yield from pair


def _resolved(parts: list[Part]) -> list[CallGraph]:
    if not parts:
        return []
    from faultcast.code.calls.resolve import resolve_calls

    return [resolve_calls(*part) for part in parts]


def _from_worker(parts: list[Part], stop: threading.Event) -> list[CallGraph] | None:
    """None if the worker was lost, or could not send the graph."""
    from faultcast.workers.pool import Pool, Task

    def check_wanted() -> None:
        if stop.is_set():
            raise CancelledError

    with Pool(1, setup=__name__) as pool:
        [(_, packed)] = pool.run(_packed, [Task(None, (parts,))], on_wait=check_wanted)
    return msgspec.msgpack.decode(packed, type=list[CallGraph]) if isinstance(packed, bytes) else None


def prepare() -> None:
    """In the worker, which ends with its one task: collecting would only hold up the answer."""
    _WORKER_LIFE.enter_context(collector_paused())


def _packed(parts: list[Part]) -> bytes | None:
    try:
        return msgspec.msgpack.encode(_resolved(parts))
    except UnicodeError:  # A path that is not UTF-8.
        return None
