"""Edge precision and recall on the small programs that come with PyCG (github.com/vitsalis/PyCG).

    python benchmarks/call_graph/pycg.py PyCG/micro-benchmark/snippets [--differences]

The expected edges are its authors'. Edges to built-ins and other libraries are left out, since our graph
has no nodes for those, and a lambda's calls count for the function around it, as its metrics do.
"""

import argparse
import json
import re
from collections import Counter, defaultdict
from pathlib import Path

from resolved import read_project

from faultcast.code.calls.graph import Node
from faultcast.code.calls.resolve import build_call_graph

Edges = set[tuple[str, str]]


def dotted_name(node: Node) -> str:
    parts = node.path.removesuffix(".py").split("/")
    parts += [node.name] if node.index >= 0 else []
    return ".".join(part for part in parts if part != "__init__" or part == node.name)


def compare(program: Path) -> tuple[Edges, Edges]:
    """The edges found and the edges expected."""
    graph = build_call_graph(*read_project(program, everything=True))
    names = [dotted_name(node) for node in graph.nodes]
    found = {(names[call.caller], names[call.callee]) for call in graph.calls}
    listed = json.loads((program / "callgraph.json").read_text(encoding="utf-8"))
    modules = {name for name, node in zip(names, graph.nodes, strict=True) if node.index < 0}
    expected = set()
    for caller, callees in listed.items():
        caller = re.sub(r"\.<lambda\d+>", "", caller)
        for callee in callees:
            is_ours = any(callee.startswith(module + ".") for module in modules)
            if is_ours and "<lambda" not in callee:
                expected.add((caller, callee))
    return found, expected


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("snippets", type=Path)
    parser.add_argument("--differences", action="store_true")
    arguments = parser.parse_args()
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for answer in sorted(arguments.snippets.glob("*/*/callgraph.json")):
        program = answer.parent
        found, expected = compare(program)
        for group in (program.parent.name, "~all"):
            tallies[group].update(
                programs=1,
                exact=int(found == expected),
                found=len(found),
                expected=len(expected),
                both=len(found & expected),
            )
        if arguments.differences and found != expected:
            print(program, "extra", sorted(found - expected), "missed", sorted(expected - found))
    print("| Group | Programs | Exact | Expected edges | Precision | Recall |\n|---|--:|--:|--:|--:|--:|")
    for group, tally in sorted(tallies.items()):
        ratios = [f"{tally['both'] / tally[of]:.3f}" if tally[of] else "" for of in ("found", "expected")]
        cells = [group.lstrip("~"), tally["programs"], tally["exact"], tally["expected"], *ratios]
        print("|", " | ".join(map(str, cells)), "|")


if __name__ == "__main__":
    main()
