"""Reduce a syntax tree to the facts that the call graph needs: scopes, bindings and call sites."""

from functools import cache
from importlib import import_module

import msgspec
from tree_sitter import Language, Node, Tree

from faultcast.code.source.links.walker import Walker
from faultcast.code.source.units import Function

_WALKERS = {
    "python": "python.PythonWalker",
    "javascript": "javascript.JavaScriptWalker",
    "typescript": "typescript.TypeScriptWalker",
    "java": "java.JavaWalker",
    "go": "go.GoWalker",
    "c": "c.CWalker",
    "cpp": "cpp.CppWalker",
    "rust": "rust.RustWalker",
    "csharp": "csharp.CSharpWalker",
    "ruby": "ruby.RubyWalker",
    "php": "php.PhpWalker",
}


@cache
def _walker_for(language: str) -> type[Walker]:
    module, name = _WALKERS[language].split(".")
    walker: type[Walker] = getattr(import_module(f"{__name__}.{module}"), name)
    return walker


def extract(
    language: str,
    grammar: Language,
    tree: Tree,
    source: bytes,
    function_nodes: list[Node],
    functions: list[Function],
) -> bytes:
    """The file's packed `facts.Links`. They depend on its content alone."""
    if language not in _WALKERS:
        return b""
    walker = _walker_for(language)(grammar, source, function_nodes)
    return msgspec.msgpack.encode(walker.walk(tree.root_node))
