"""The call graph. A part is resolved again only if what it is made from has changed, beside other work.

It is made from the files' scopes, bindings and call sites. They hold no line number, comment or constant,
so most small edits leave them as they were.
"""

import contextlib
import gc
import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import TYPE_CHECKING

import msgspec

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.calls.graph import CallGraph, outlines_of
from faultcast.code.calls.parts import Part, join, split
from faultcast.code.source.units import SourceFile

if TYPE_CHECKING:
    from faultcast.workers.pool import Pool

WORKER_BYTES = 100_000
"""Of links. Less is resolved in about the time that it takes to hand over."""
_SLOTS = 8
"""A project keeps so many graphs, however many commits are scanned."""


class _Stored(msgspec.Struct):
    state: str
    graph: msgspec.Raw


@contextlib.contextmanager
def call_graph(
    files: Mapping[str, SourceFile], manifests: Mapping[str, bytes], cache: Cache, pool: "Pool | None" = None
) -> Iterator[Callable[[], CallGraph]]:
    """A function that waits for the graph. Leaving the block ends the work on it.

    A worker of `pool` may do the work. The pool is closed as soon as none is needed.
    """
    parts, stamps = (
        split(outlines_of(files), manifests),
        (code_stamp("code/calls"), code_stamp("code/source")),
    )
    project = sorted({path.partition("/")[0] for path in files})
    packed: list[msgspec.Raw] = []
    stale: dict[tuple[str, str], Part] = {}
    for family, part in parts.items():
        state = digest(*stamps, _ingredients(part))
        slot = digest(*project, family, str(int(state, 16) % _SLOTS))
        stored = cache.get("calls", slot, _Stored)
        if stored and stored.state == state:
            packed.append(stored.graph)
        else:
            stale[slot, state] = part

    def whole(graphs: Sequence[CallGraph | msgspec.Raw]) -> CallGraph:
        for (slot, state), graph in zip(stale, graphs, strict=True):
            cache.put("calls", slot, {"state": state, "graph": graph})
        return join([_unpacked(graph) for graph in (*graphs, *packed)])

    work = list(stale.values())
    if (
        pool is None
        or sum(len(file.links) for part in work for file in part.outlines.values()) < WORKER_BYTES
    ):
        if pool:
            pool.close()
        graph = whole(_resolved(work))
        yield lambda: graph
        return
    stop = threading.Event()
    with ThreadPoolExecutor(max_workers=1) as thread:
        pending = thread.submit(_from_worker, pool, work, stop)
        thread.submit(pool.close)
        try:
            yield lambda: whole(pending.result() or _resolved(work))
        finally:
            stop.set()


def _ingredients(part: Part) -> bytes:
    """In one piece, since hashing each would let other threads take the interpreter's lock."""
    files = [(os.fsencode(path), outline) for path, outline in part.outlines.items()]
    return msgspec.msgpack.encode(
        (files, [(os.fsencode(path), text) for path, text in part.manifests.items()])
    )


def _unpacked(graph: CallGraph | msgspec.Raw) -> CallGraph:
    return graph if isinstance(graph, CallGraph) else msgspec.msgpack.decode(graph, type=CallGraph)


def _resolved(parts: list[Part]) -> list[CallGraph]:
    if not parts:
        return []
    from faultcast.code.calls.resolve import resolve_calls

    return [resolve_calls(*part) for part in parts]


def _from_worker(pool: "Pool", parts: list[Part], stop: threading.Event) -> list[msgspec.Raw] | None:
    """None if the worker was lost, or could not send the graph."""
    from faultcast.workers.pool import Task

    def check_wanted() -> None:
        if stop.is_set():
            raise CancelledError

    try:
        [(_, packed)] = pool.run(_packed, [Task(None, (parts,))], on_wait=check_wanted)
    except MemoryError:  # A parser's memory is limited.
        return None
    return msgspec.msgpack.decode(packed, type=list[msgspec.Raw]) if isinstance(packed, bytes) else None


def _packed(parts: list[Part]) -> bytes | None:
    gc.disable()  # The worker ends with this task, so collecting would only hold up the answer.
    try:
        return msgspec.msgpack.encode(_resolved(parts))
    except UnicodeError:  # A path that is not UTF-8.
        return None
