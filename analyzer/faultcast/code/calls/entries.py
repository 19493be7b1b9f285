"""Where runs start."""

import difflib
import posixpath
import re
from collections.abc import Collection, Iterable, Sequence

from faultcast.code.calls.graph import CallGraph
from faultcast.errors import FaultcastError

# Release and build scripts would otherwise stand for the whole of a library. One under scripts/
# still counts if it calls into the rest of the project.
_SCRIPTS = re.compile(r"(scripts?|bin)/(?!fuzz)")
_CHORES = re.compile(
    r"^(scripts?|bin|tools|maint|support|extra|misc|hack|ci|(win)?build|xtask|dev|fuzz|sandbox|playground"
    r"|perf(ormance)?|[cC][mM]ake|\.[^/]+)/|(^|/)testing/"
    r"|^(setup\.py|noxfile\.py|selftest\.py|gulpfile\.\w+|build([-_]\w+)?\.\w+|[^/]+\.config\.\w+)$"
    r"|(^|/)(build\.rs|example\.\w+|fuzz(er)?\.\w+|[^/]*[-_]fixture\.\w+)$"
)
_PACKAGE_OFFERS, _LIBRARY_OFFERS = 20, 100


def callees_of(graph: CallGraph) -> list[list[int]]:
    callees: list[list[int]] = [[] for _ in graph.nodes]
    for call in graph.calls:
        callees[call.caller].append(call.callee)
    return callees


def reach(callees: Sequence[Sequence[int]], roots: Iterable[int], seen: set[int] | None = None) -> set[int]:
    """Add to `seen` the roots and all that they lead to."""
    seen = set() if seen is None else seen
    waiting = [root for root in roots if root not in seen]
    seen.update(waiting)
    while waiting:
        for callee in callees[waiting.pop()]:
            if callee not in seen:
                seen.add(callee)
                waiting.append(callee)
    return seen


def choose_entries(graph: CallGraph, named: Sequence[str] = ()) -> list[int]:
    """Those the user names; else scripts, `main` and route handlers; for a library also what nobody calls."""
    if named:
        return sorted({node for name in named for node in _find(graph, name)})
    callees = callees_of(graph)
    functions = [position for position, node in enumerate(graph.nodes) if node.index >= 0]
    chores = {path for path in {node.path for node in graph.nodes} if _CHORES.search(path)}
    if all(graph.nodes[node].path in chores for node in functions):
        chores = set()

    def runs_the_product(entry: int) -> bool:
        path = graph.nodes[entry].path
        if path not in chores:
            # Top-level code that calls nothing of the project would be a run with nothing in it.
            return graph.nodes[entry].index >= 0 or bool(callees[entry])
        return bool(_SCRIPTS.match(path)) and any(
            graph.nodes[node].path not in chores for node in reach(callees, [entry])
        )

    scripts = sorted(filter(runs_the_product, set(graph.entries)))
    public = [node for node in graph.public if graph.nodes[node].path not in chores]
    if scripts and not _is_library(graph, public, reach(callees, scripts)):
        return scripts
    offered = sorted({*scripts, *public})
    return outermost(callees, offered or [node for node in functions if graph.nodes[node].path not in chores])


def _is_library(graph: CallGraph, public: Sequence[int], reached: set[int]) -> bool:
    """Whether most of what it offers is beyond its own scripts, and too much to be mere dead code."""
    beyond = sum(node not in reached for node in public)
    return 2 * beyond > len(public) and beyond >= (_PACKAGE_OFFERS if graph.is_package else _LIBRARY_OFFERS)


def outermost(callees: Sequence[Sequence[int]], candidates: Sequence[int]) -> list[int]:
    """The candidates that no other leads to, and one from each such cycle of them.

    Only calls that a candidate can reach count, so dead code cannot take an entry point away.
    """
    seen: set[int] = set()
    roots = []
    for node in sorted(candidates):
        if node not in seen:
            roots.append(node)
            reach(callees, [node], seen)
    # No root is reached from an earlier one; now drop those reached from a later one.
    seen = set()
    kept = []
    for node in reversed(roots):
        if node not in seen:
            kept.append(node)
            reach(callees, [node], seen)
    return kept[::-1]


def within_project(entries: Sequence[str], files: Collection[str]) -> list[str]:
    """Those entry points of the settings that lie among the analysed `files`."""

    def has_code(path: str) -> bool:
        return path == "." or path in files or any(file.startswith(f"{path}/") for file in files)

    return [entry for entry in entries if has_code(plain_path(entry.partition("::")[0]))]


def plain_path(path: str) -> str:
    return posixpath.normpath(path.replace("\\", "/"))


def _find(graph: CallGraph, entry: str) -> list[int]:
    path, _, name = entry.partition("::")
    path = plain_path(path)
    inside = [position for position, node in enumerate(graph.nodes) if node.path == path]
    if not inside and not name:
        # A folder is taken as a library: runs start at whatever it offers.
        offered = sorted({*graph.public, *graph.entries})
        if offered := [
            node for node in offered if path == "." or graph.nodes[node].path.startswith(f"{path}/")
        ]:
            return outermost(callees_of(graph), offered)
    if not inside:
        hint = suggest(path, {node.path for node in graph.nodes})
        raise FaultcastError(
            f"Entry point {entry}: no analysed file is named {path}.{hint} "
            "Write PATH::FUNCTION, with the path from the repository's root."
        )
    if not name:
        scripts = set(graph.entries).intersection(inside)
        public = set(graph.public).intersection(inside)
        return sorted(scripts) or outermost(callees_of(graph), sorted(public) or inside)
    names = {position: graph.nodes[position].name for position in inside}
    matches = [position for position in inside if names[position] == name] or [
        position for position in inside if names[position].endswith((f".{name}", f"::{name}"))
    ]
    if not matches:
        hint = suggest(name, set(names.values())) or f" `faultcast metrics {path}` lists its functions."
        raise FaultcastError(f"Entry point {entry}: {path} has no function {name}.{hint}")
    if len(choices := sorted({names[position] for position in matches})) > 1:
        raise FaultcastError(f"Entry point {entry} is ambiguous. Name one of: {', '.join(choices)}.")
    return matches


def suggest(word: str, known: set[str]) -> str:
    close = sorted(name for name in known if name.endswith(f"/{word}"))
    close = close or difflib.get_close_matches(word, sorted(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""
