"""Python, for mutants, refactoring and the early estimate."""

import posixpath
import sys
from collections.abc import Callable

from tree_sitter import Node

from faultcast.code.source.syntax import field_text, text_of
from faultcast.code.source.tables import (
    EstimateKinds,
    Layout,
    Mutation,
    Refactoring,
)

_COMPREHENSIONS = (
    "list_comprehension",
    "set_comprehension",
    "dictionary_comprehension",
    "generator_expression",
)


def _imported(node: Node) -> list[str]:
    names = [field_text(name, "name") or text_of(name) for name in node.children_by_field_name("name")]
    module = field_text(node, "module_name")
    return [module] if module.strip(".") else [module + name for name in names]


def _own_modules(layout: Layout) -> Callable[[str], bool]:
    """An absolute import can start with whatever does not lie inside a package."""
    packages = {posixpath.dirname(path) for path in layout.paths if posixpath.basename(path) == "__init__.py"}
    roots = {layout.name} if "" in packages else set()
    for path in layout.paths:
        parts = path.removesuffix(".py").split("/") if path.endswith(".py") else []
        for depth, name in enumerate(parts):
            roots.add(name)
            if "/".join(parts[: depth + 1]) in packages:
                break
    roots -= sys.stdlib_module_names
    return lambda module: module.partition(".")[0] in roots


def _loops_in(node: Node) -> int:
    clauses = node.named_children if node.type in _COMPREHENSIONS else ()
    return sum(clause.type == "for_in_clause" for clause in clauses)


MUTATION = Mutation(
    constants="integer true false",
    containers="module",
    carriers="expression_statement await",
    compile_error=rb"\^+\s*\n(?:E +)?(?:Syntax|Indentation)Error: ",
    canary=b'raise SystemExit("Faultcast broke this file on purpose")\n',
    never=b"False",
    negation=b"not (%s)",
    nothing=b"pass",
)
REFACTORING = Refactoring()  # `legality.py` judges extractions.
ESTIMATE = EstimateKinds(
    unary="not_operator unary_operator",
    imports="import_statement import_from_statement",
    imported=_imported,
    own_modules=_own_modules,
    loop_clauses="for_in_clause",
    loops_in=_loops_in,
)
