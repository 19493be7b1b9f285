"""The call graph, resolved again only if what it is made from has changed.

That is a file's scopes, bindings and call sites. They hold no line number, comment or constant, so many
edits leave them as they were.
"""

from collections.abc import Iterator, Mapping

import msgspec

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.calls.graph import CallGraph
from faultcast.code.source.units import SourceFile

_SLOTS = 8
"""A project keeps so many graphs, however many commits are scanned."""


class _Stored(msgspec.Struct):
    state: str
    graph: msgspec.Raw


def call_graph(files: Mapping[str, SourceFile], manifests: Mapping[str, bytes], cache: Cache) -> CallGraph:
    state = digest(code_stamp("code/calls"), code_stamp("code/source/links"), *_ingredients(files, manifests))
    slot = digest(*sorted({path.partition("/")[0] for path in files}), min(files, default=""), _slot(state))
    stored = cache.get("calls", slot, _Stored)
    if stored and stored.state == state:
        return msgspec.msgpack.decode(stored.graph, type=CallGraph)
    from faultcast.code.calls.resolve import build_call_graph

    graph = build_call_graph(files, manifests)
    cache.put("calls", slot, {"state": state, "graph": graph})
    return graph


def _slot(state: str) -> str:
    return str(int(state, 16) % _SLOTS)


def _ingredients(files: Mapping[str, SourceFile], manifests: Mapping[str, bytes]) -> Iterator[str | bytes]:
    yield str(len(files))
    for path, file in sorted(files.items()):
        yield from (
            path,
            file.language,
            file.links,
            "\0".join([function.name for function in file.functions]),
        )
    for pair in sorted(manifests.items()):
        yield from pair
