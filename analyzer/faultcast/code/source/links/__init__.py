"""Reduce a syntax tree to the facts that the call graph needs: scopes, bindings and call sites."""

import msgspec
from tree_sitter import Language, Node, Tree

from faultcast.code.source.languages import knowledge_of


def extract(language: str, grammar: Language, tree: Tree, source: bytes, function_nodes: list[Node]) -> bytes:
    """The file's packed `facts.Links`. They depend on its content alone."""
    if (links := knowledge_of(language, "links")) is None:
        return b""
    return msgspec.msgpack.encode(links.WALKER(grammar, source, function_nodes).walk(tree.root_node))
