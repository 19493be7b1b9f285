"""The native engine: parse with tree-sitter, walk once, and measure each function and the file."""

import os
import sys
from collections import Counter
from itertools import chain

from tree_sitter import Node

from faultcast.code.source.brackets import may_be_unbalanced
from faultcast.code.source.decisions import ControlFlow
from faultcast.code.source.decoding import Unreadable
from faultcast.code.source.fingerprint import body_hash
from faultcast.code.source.formulas import derive_metrics
from faultcast.code.source.lines import Lines
from faultcast.code.source.outline import Place, outline
from faultcast.code.source.parsing import Parsed, parse
from faultcast.code.source.units import Function, Metrics, SourceFile
from faultcast.code.source.walker import CodeUnit, Walk, Walker, walker_for

_NOT_PARAMETERS = frozenset(
    {
        "comment",
        "line_comment",
        "block_comment",
        "keyword_separator",
        "positional_separator",
        "attribute_item",
    }
)


def measure(language: str, dialect: str, source: bytes, *, links: bool, details: bool) -> SourceFile:
    parsed = parse(walker_for(dialect), source)
    walker, walk = parsed.walker, parsed.walk
    lines = Lines(source, walk.comments)
    error_line = _first_error_line(parsed, lines) if parsed.errors else 0
    places = outline(walker, walk, lines)
    flows = [walker.decisions.count(unit.structures) for unit in walk.functions]
    functions = []
    for unit, place, flow in zip(walk.functions, places, flows, strict=True):
        function = _function(walker, unit, place, flow, lines)
        if details:
            _add_details(function, walker, unit)
            function.body_hash = body_hash(unit, place, lines.code, language)
        functions.append(function)
    flows.append(walker.decisions.count(walk.outside.structures))
    result = SourceFile(
        language, _file_metrics(walk, flows, lines), functions, lines.has_code, lines.directives()
    )
    result.damaged, result.error_line = bool(error_line), error_line
    if links:
        from faultcast.code.source.links import extract

        nodes = [unit.node for unit in walk.functions]
        try:
            read_as = walker.syntax.links_as or language
            result.links = extract(read_as, walker.grammar, parsed.tree, parsed.source, nodes)
        except Exception as error:
            # The call graph can do without one file; the file's metrics must not be lost with it.
            if os.environ.get("FAULTCAST_DEBUG"):
                sys.excepthook(type(error), error, error.__traceback__)
    return result


def _first_error_line(parsed: Parsed, lines: Lines) -> int:
    """Refuses the file unless some function is whole, or the errors are small enough to be the grammar's."""
    broken = bytearray(len(lines.has_code) + 3)
    for start, end in parsed.errors:
        first, last = lines.line_at(start), lines.line_at(max(start, end - 1))
        broken[first : last + 1] = b"\1" * (last + 1 - first)
    first_line = max(1, min(broken.index(1), len(lines.has_code)))
    syntax = parsed.walker.syntax
    unplaced = sum(end - start for start, end in parsed.errors)
    if (
        parsed.walk.functions
        and unplaced * 2 < len(parsed.source)
        and not (syntax.blocks == "indentation" or may_be_unbalanced(lines.code))
    ):
        return first_line
    if broken.count(1) > syntax.error_tolerance * lines.has_code.count(1) and all(
        1 in broken[lines.line_at(unit.node.start_byte) : lines.line_at(unit.node.end_byte - 1) + 1]
        for unit in parsed.walk.functions
    ):
        raise Unreadable(f"cannot be parsed: syntax error at line {first_line}")
    return first_line


def _function(walker: Walker, unit: CodeUnit, place: Place, flow: ControlFlow, lines: Lines) -> Function:
    first, last = lines.line_at(place.start), lines.line_at(place.end - 1)
    comment_lines = lines.has_comment.count(1, first - 1, last)
    loc = (
        lines.own_code_lines(place.start, place.end, place.nested)
        if place.nested
        else lines.has_code.count(1, first - 1, last)
    )
    for start, end in place.nested:
        comment_lines -= lines.has_comment.count(1, lines.line_at(start), lines.line_at(end - 1) - 1)
    metrics = derive_metrics(
        (
            len(set(unit.operators)),
            len({*unit.identifiers, *unit.literals}),
            len(unit.operators),
            len(unit.identifiers) + len(unit.literals),
        ),
        loc=loc,
        cyclomatic=1 + flow.decisions,
        flow_branches=1 + flow.edges,
        nesting=flow.nesting,
        cognitive=flow.cognitive,
        comment_lines=comment_lines,
        parameters=(walker.syntax.count_parameters or _count_parameters)(unit.node),
    )
    return Function(place.name, first, last, metrics, place.parent, is_test=place.is_test)


def _count_parameters(function: Node) -> int:
    parameters = function.child_by_field_name("parameters") or function.child_by_field_name("parameter")
    if parameters is None:
        return 0
    if not parameters.child_count:
        return 1
    return len([child for child in parameters.named_children if child.type not in _NOT_PARAMETERS])


def _add_details(function: Function, walker: Walker, unit: CodeUnit) -> None:
    function.names = b" ".join(dict.fromkeys(unit.identifiers)).decode("utf-8", "replace")
    function.operators = {walker.kind_names[kind]: count for kind, count in Counter(unit.operators).items()}


def _file_metrics(walk: Walk, flows: list[ControlFlow], lines: Lines) -> Metrics:
    units = [walk.outside, *walk.functions]
    operands = [tokens for unit in units for tokens in (unit.identifiers, unit.literals)]
    operators = [unit.operators for unit in units]
    entries = max(1, len(walk.functions))
    return derive_metrics(
        (
            len(set(chain.from_iterable(operators))),
            len(set(chain.from_iterable(operands))),
            sum(map(len, operators)),
            sum(map(len, operands)),
        ),
        loc=lines.has_code.count(1),
        cyclomatic=entries + sum(flow.decisions for flow in flows),
        flow_branches=entries + sum(flow.edges for flow in flows),
        nesting=max(flow.nesting for flow in flows),
        cognitive=sum(flow.cognitive for flow in flows),
        comment_lines=lines.has_comment.count(1),
    )
