"""Carrying an extraction out."""

import ast
from itertools import count

from faultcast.code.source.languages.python.legality import PythonFunction, find_function
from faultcast.code.source.languages.python.names import own_nodes


def extract(source: bytes, def_line: int, first_line: int, last_line: int) -> str | None:
    """The file's text with these lines in a new function before the old one. None if that is not legal."""
    function = find_function(source, def_line)
    signature = function.signature(first_line, last_line) if function else None
    if function is None or signature is None:
        return None
    text = source.decode("utf-8", "replace")
    lines = [f"{line}\n" for line in text.removesuffix("\n").split("\n")]
    run, node = function.statements(first_line, last_line), function.node
    outer, inner, moved = (_indent(lines[each.lineno - 1]) for each in (node, node.body[0], run[0]))
    name, receiver = _free_name(function, text), function.receiver
    waits = any(map(_waits, own_nodes(run)))

    inputs = ", ".join(each for each in signature.inputs if each != receiver)
    outputs = ", ".join(signature.outputs)
    head = f"{outer}{'async ' * waits}def {name}({', '.join(filter(None, (receiver, inputs)))}):\n"
    in_strings = _lines_in_strings(run)
    body = [
        inner + line[len(moved) :] if line.startswith(moved) and number not in in_strings else line
        for number, line in enumerate(lines[first_line - 1 : last_line], first_line)
    ]
    mark = [f"{outer}@classmethod\n"] if receiver == "cls" else []
    result = [f"{inner}return {outputs}\n"] if outputs else []
    taking = "return " if signature.exit == "result" else f"{outputs} = " * bool(outputs)
    called = f"{receiver}.{name}" if receiver else name
    lines[first_line - 1 : last_line] = [f"{moved}{taking}{'await ' * waits}{called}({inputs})\n"]
    top = min(each.lineno for each in (node, *node.decorator_list)) - 1
    while top > 2 and lines[top - 1].startswith(f"{outer}#"):
        top -= 1
    lines[top:top] = [*mark, head, *body, *result, "\n" * (1 if outer else 2)]
    return "".join(lines)


def _waits(node: ast.AST) -> bool:
    return isinstance(node, ast.Await | ast.AsyncFor | ast.AsyncWith) or bool(getattr(node, "is_async", 0))


def _indent(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]


def _free_name(function: PythonFunction, text: str) -> str:
    """A method's name gets two underscores, so that no other class's can override it."""
    stem = f"{'__' if function.in_class else '_'}{function.node.name.strip('_')}_part"
    return next(name for number in count(1) if (name := f"{stem}{number}") not in text)


def _lines_in_strings(run: list[ast.stmt]) -> set[int]:
    """Lines that start inside a string, whose indentation is part of its value."""
    strings = (
        part for each in run for part in ast.walk(each) if isinstance(part, ast.Constant | ast.JoinedStr)
    )
    return {number for part in strings for number in range(part.lineno + 1, (part.end_lineno or 0) + 1)}
