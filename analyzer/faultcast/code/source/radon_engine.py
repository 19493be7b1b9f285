"""Radon's own numbers for Python, for teams whose thresholds were set with it."""

import ast
import sys
import warnings
from typing import Any

import msgspec
from radon.metrics import h_visit_ast, mi_compute
from radon.raw import analyze
from radon.visitors import ComplexityVisitor

from faultcast.code.source.decoding import Unreadable
from faultcast.code.source.formulas import derive_metrics
from faultcast.code.source.lines import Lines
from faultcast.code.source.units import Function, Metrics, SourceFile

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def measure(language: str, source: bytes) -> SourceFile:
    if language != "python":
        raise Unreadable("radon reads only Python")
    text = source.decode()
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
        metrics = _metrics(tree, ComplexityVisitor.from_ast(tree).total_complexity, analyze(text))
        return SourceFile(language, metrics, _functions(tree, text.split("\n")), Lines(source, []).has_code)
    except SyntaxError as error:
        version = ".".join(map(str, sys.version_info[:2]))
        raise Unreadable(
            f"cannot be parsed by Python {version}: syntax error at line {error.lineno}"
        ) from error
    except (RecursionError, MemoryError) as error:
        raise Unreadable("nested too deeply for radon") from error


def _functions(tree: ast.Module, lines: list[str]) -> list[Function]:
    functions: list[Function] = []
    pending: list[tuple[ast.AST, str, int]] = [(tree, "", -1)]
    while pending:
        node, prefix, parent = pending.pop()
        if isinstance(node, _FUNCTIONS):
            end = node.end_lineno or node.lineno
            raw = analyze("\n".join(lines[node.lineno - 1 : end]))
            metrics = _metrics(node, ComplexityVisitor.from_ast(node).functions[0].complexity, raw)
            parameters = sum(isinstance(child, ast.arg) for child in ast.iter_child_nodes(node.args))
            metrics = msgspec.structs.replace(metrics, parameters=parameters)
            functions.append(Function(prefix + node.name, node.lineno, end, metrics, parent))
            parent = len(functions) - 1
        if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            prefix = f"{prefix}{node.name}."
        pending += [(child, prefix, parent) for child in ast.iter_child_nodes(node)][::-1]
    return functions


def _metrics(node: ast.AST, complexity: int, raw: Any) -> Metrics:
    report = h_visit_ast(node)
    counts = report.functions[0][1] if isinstance(node, _FUNCTIONS) else report.total
    metrics = derive_metrics(
        (counts.h1, counts.h2, counts.N1, counts.N2),
        loc=raw.sloc,
        cyclomatic=complexity,
        flow_branches=2 * complexity - 1,
        comment_lines=raw.comments + raw.multi,
    )
    comment_percent = 100 * metrics.comment_lines / raw.sloc if raw.sloc else 0
    index = mi_compute(counts.volume, complexity, raw.lloc, comment_percent)
    return msgspec.structs.replace(metrics, maintainability=round(index, 3))
