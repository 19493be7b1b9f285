"""Compare the static call graph of a Python project with the calls that its tests really made.

    python benchmarks/call_graph/traced.py PROJECT SOURCE_FOLDER PYTHON_WITH_ITS_TESTS_INSTALLED [--missed]

The baseline joins a function to every function whose name it mentions.
"Confirmed" counts static edges between functions that both ran: it is a floor on precision,
since the tests may have skipped the branch that makes the call.
"""

import argparse
import json
import os
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

from resolved import read_project

from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.source.units import SourceFile

Function = tuple[str, int]
Edges = set[tuple[Function, Function]]


def function_at(root: Path, files: dict[str, SourceFile], path: str, line: int) -> Function:
    """The innermost function at a code object's first line, which may be a decorator's."""
    functions = files[path].functions
    text = (root / path).read_text(encoding="utf-8").split("\n")
    if line and text[line - 1].lstrip().startswith("@"):
        while not text[line - 1].lstrip().startswith(("def ", "async def ", "class ")):
            line += 1
    around = [index for index, found in enumerate(functions) if found.start_line <= line <= found.end_line]
    return path, around[-1] if around else -1


def by_name(files: dict[str, SourceFile]) -> Edges:
    called: dict[str, list[Function]] = defaultdict(list)
    for path, file in files.items():
        for index, function in enumerate(file.functions):
            called[function.name.removesuffix(".__init__").rpartition(".")[2]].append((path, index))
    return {
        ((path, index), callee)
        for path, file in files.items()
        for index, function in enumerate(file.functions)
        for name in function.names.split()
        for callee in called.get(name, ())
    }


def between_modules(edges: Edges) -> set[tuple[str, str]]:
    return {(caller[0], callee[0]) for caller, callee in edges if caller[0] != callee[0]}


def share(part: set, whole: set) -> str:  # type: ignore[type-arg]
    return f"{len(part & whole) / len(whole):.2f} of {len(whole):,}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("source")
    parser.add_argument("python")
    parser.add_argument("--missed", action="store_true", help="list the calls between modules not found")
    arguments = parser.parse_args()
    root = arguments.root.resolve()
    with tempfile.TemporaryDirectory() as folder:
        output, recorder = Path(folder, "pairs.json"), Path(__file__).resolve().with_name("recorder.py")
        command = [os.path.abspath(arguments.python), str(recorder), arguments.source, str(output)]
        subprocess.run([*command, "pytest", "-q", "--tb=no", "-p", "no:cacheprovider"], cwd=root, check=True)
        pairs = json.loads(output.read_text(encoding="utf-8"))
    files, manifests = read_project(root)
    files = {path: file for path, file in files.items() if path.startswith(arguments.source + "/")}
    graph = build_call_graph(files, manifests)
    nodes = [(node.path, node.index) for node in graph.nodes]
    static = {(nodes[call.caller], nodes[call.callee]) for call in graph.calls}

    traced: Edges = set()
    direct: Edges = set()
    for caller_path, caller_line, path, line, is_direct in pairs:
        if caller_path in files and path in files:
            edge = function_at(root, files, caller_path, caller_line), function_at(root, files, path, line)
            # A comprehension or lambda is part of its function, so these are not calls between functions.
            if edge[0] != edge[1]:
                traced.add(edge)
                direct.update([edge] if is_direct else [])
    ran = {function for edge in traced for function in edge}

    print("| Graph | Module edges found | Direct ones found | Module edges confirmed ", end="")
    print("| Function edges found | Function edges confirmed |\n|---|--:|--:|--:|--:|--:|")
    for name, edges in ((root.name, static), ("by name", by_name(files))):
        testable = {edge for edge in edges if edge[0] != edge[1] and ran.issuperset(edge)}
        shares = [
            share(between_modules(edges), between_modules(traced)),
            share(between_modules(edges), between_modules(direct)),
            share(between_modules(traced), between_modules(testable)),
            share(edges, traced),
            share(traced, testable),
        ]
        print("|", " | ".join([name, *shares]), "|")
    if arguments.missed:
        names = {place: f"{node.path}:{node.name}" for place, node in zip(nodes, graph.nodes, strict=True)}
        found = between_modules(static)
        for edge in sorted(traced):
            if between_modules({edge}) - found:
                print(names[edge[0]], "->", names[edge[1]], "" if edge in direct else "(through a library)")


if __name__ == "__main__":
    main()
