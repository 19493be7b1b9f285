"""Small projects, written inline, and their call graphs."""

from pathlib import PurePosixPath
from textwrap import dedent

from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.source.analysis import analyse
from faultcast.code.source.languages import is_manifest


def read(project):
    contents = {
        path: dedent(text).encode() if isinstance(text, str) else text for path, text in project.items()
    }
    manifests = {path: content for path, content in contents.items() if is_manifest(path)}
    files = {path: analyse(path, content) for path, content in contents.items() if path not in manifests}
    assert all(file.links for file in files.values()), "extraction failed"
    return files, manifests


class Graph:
    """Functions are spelled `STEM:NAME`, as in `cart:Cart.total`; top-level code is `STEM`."""

    def __init__(self, project):
        self.whole = build_call_graph(*read(project))
        names = [
            PurePosixPath(node.path).stem + (f":{node.name}" if node.index >= 0 else "")
            for node in self.whole.nodes
        ]
        self.weights = {
            f"{names[call.caller]} -> {names[call.callee]}": call.weight for call in self.whole.calls
        }
        self.edges = set(self.weights)
        self.guessed = {
            edge for edge, call in zip(self.weights, self.whole.calls, strict=True) if not call.certain
        }
        self.entries = {names[node] for node in self.whole.entries}
        self.public = {names[node] for node in self.whole.public}


def edges(text):
    """One caller a line: `caller -> callee, callee`."""
    lines = [line.strip().split(" -> ") for line in text.strip().splitlines()]
    return {f"{caller} -> {callee}" for caller, callees in lines for callee in callees.split(", ")}
