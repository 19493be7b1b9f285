"""Items inside macro calls, such as `cfg_if! { ... }`. To the grammar they are only tokens."""

import re
from collections.abc import Iterator

from tree_sitter import Node, Parser

from faultcast.code.source.syntax import Span

_CALL = re.compile(rb"(?m)(?:^|[{};])[ \t]*+([\w:]++!)\s*+[{(\[]")
_FUNCTION = re.compile(rb"\bfn\s+\w")
_CONDITIONAL = re.compile(rb"(?:\w+::)*cfg_")
_ITEM_START = re.compile(rb"(?:#\[|(?:pub|fn|async|unsafe|const|extern|impl|mod|trait)\b)")
_DEEPEST = 8


def open_macros(root: Node, source: bytes, parser: Parser) -> list[Span]:
    spans: list[Span] = []
    for found in _CALL.finditer(source):
        call = root.named_descendant_for_byte_range(*found.span(1))
        if call is None or call.type != "macro_invocation" or call.has_error:
            continue
        body = call.children[-1]
        if _FUNCTION.search(source, *body.byte_range) and (_is_item(call) or _CONDITIONAL.match(found[1])):
            kept = [(call.start_byte,) * 2, *_code_in(body, source, parser, 0), (call.end_byte,) * 2]
            if len(kept) > 2:
                spans += [(kept[at][1], kept[at + 1][0]) for at in range(len(kept) - 1)]
    return spans


def _is_item(call: Node) -> bool:
    """Within a function, a macro that holds one is more likely a template, as `quote!` is."""
    around = call.parent
    if around is not None and around.type == "expression_statement":
        around = around.parent
    return around is not None and around.type in ("source_file", "declaration_list")


def _code_in(tree: Node, source: bytes, parser: Parser, depth: int) -> Iterator[Span]:
    """The parts between a pair of brackets that are Rust, in order."""
    inside = tree.start_byte + 1, tree.end_byte - 1
    if not source.startswith((b"if", b"#!"), _skip_space(source, inside[0])) and _parses(
        parser, source, inside
    ):
        yield inside
        return
    head: list[Node] = []
    for child in tree.children[1:-1]:
        if child.is_extra:
            yield from [] if head else [child.byte_range]
        elif child.type == "token_tree" and source[child.start_byte] == ord("{"):
            yield from _item(head, child, source, parser, depth)
            head = []
        elif child.type in (";", "if", "=>"):
            head = []
        elif head or _starts_item(child, source):
            head.append(child)


def _item(head: list[Node], body: Node, source: bytes, parser: Parser, depth: int) -> list[Span]:
    first, end = body.byte_range
    start = head[0].start_byte if head else first
    if head and _parses(parser, source, (start, end)):
        return [(start, end)]
    if any(token.type == "fn" for token in head):
        # Should it still not parse, the error is reported.
        return _without_parameters(head, end)
    if depth >= _DEEPEST or not _FUNCTION.search(source, first, end):
        return []
    inside = list(_code_in(body, source, parser, depth + 1))
    opening, closing = (start, first + 1), (end - 1, end)
    return [opening, *inside, closing] if head and _parses(parser, source, opening, closing) else inside


def _parses(parser: Parser, source: bytes, *spans: Span) -> bool:
    return not parser.parse(b"".join(source[start:end] for start, end in spans)).root_node.has_error


def _starts_item(token: Node, source: bytes) -> bool:
    """The condition in `if #[cfg(unix)] { ... }` is none."""
    before = token.prev_sibling
    return _ITEM_START.match(source, token.start_byte) is not None and (before is None or before.type != "if")


def _without_parameters(head: list[Node], end: int) -> list[Span]:
    """Some macros give them a syntax of their own."""
    keyword = next(at for at, token in enumerate(head) if token.type == "fn")
    parameters = next((token for token in head[keyword:] if token.type == "token_tree"), head[-1])
    return [(head[0].start_byte, parameters.start_byte + 1), (parameters.end_byte - 1, end)]


def _skip_space(source: bytes, place: int) -> int:
    text = source[place : place + 200]
    return place + len(text) - len(text.lstrip())
