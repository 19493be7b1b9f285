"""A name for an anonymous function, from what it is assigned or passed to.

Names hold no line number, so that they stay the same when code moves.
"""

import functools
import re

from tree_sitter import Node

from faultcast.code.source.syntax import text_of

_TRANSPARENT = frozenset(
    {"parenthesized_expression", "as_expression", "satisfies_expression", "await_expression"}
    | {"binary_expression", "ternary_expression", "cast_expression", "jsx_expression"}
    | {"expression_list", "literal_element", "argument", "arrow_expression_clause"}
)
_BINDINGS = (
    "variable_declarator",
    "assignment",
    "field_definition",
    "pair",
    "keyed_element",
    "init_declarator",
)
_MORE_BINDINGS = frozenset(
    {"short_var_declaration", "var_spec", "jsx_attribute", "array_element_initializer"}
    | {"property_declaration", "static_item", "const_item", "field_declaration"}
)
_TARGET_FIELDS = ("name", "left", "key", "property", "declarator")
_CALLEE_FIELDS = ("function", "name", "constructor", "method", "type")
# These return the function that they are given, more or less.
_WRAPPER = re.compile(
    r"useCallback|memo|forwardRef|debounce|throttle|memoize|observer|once|curry|with[A-Z]\w*|wrap(?:[A-Z]\w*)?"
    r"|styled|asyncHandler|catchAsync"
)
_ARGUMENTS = ("arguments", "argument_list")
_OWNERS = re.compile(r"^(?:(?:module\.)?exports\.|this\.|\$this->|\$)|\.prototype\b")
_PLAIN_NAME = re.compile(r"""(?:[\w$#./@ :-]|\[[\w$.'"` -]+\]){1,80}""")
_LAST_WORD = re.compile(r"[\w$]+$")
_LONGEST_TITLE = 60


def bound_name(value: Node) -> str:
    """The variable, property or key that `value` is assigned to, if any."""
    return _target(_context(value))


@functools.cache
def _binds(kind: str) -> bool:
    return kind in _MORE_BINDINGS or any(word in kind for word in _BINDINGS)


def _target(parent: Node | None) -> str:
    if parent is None or not _binds(parent.type):
        return ""
    target = next(filter(None, map(parent.child_by_field_name, _TARGET_FIELDS)), parent.child(0))
    name = _OWNERS.sub("", text_of(target).strip("'\"`")).replace("->", ".")
    return name if _PLAIN_NAME.fullmatch(name) else ""


def anonymous_name(function: Node) -> str:
    parent = _context(function)
    if name := _target(parent):
        return name
    call = parent.parent if parent is not None else None
    if parent is None:
        return ""
    if parent.type == "export_statement":
        return "default"
    if call is not None and call.type in ("defer_statement", "go_statement"):
        return f"({call.type.removesuffix('_statement')})"
    if call is None or parent.type not in _ARGUMENTS:
        return ""
    callee = _callee(call)
    if name := _wrapped_name(call, callee):
        return name
    first = parent.named_child(0)
    if first is not None and first.type == "argument":
        first = first.named_child(0)
    if callee and first is not None and "string" in first.type:
        title = text_of(first).strip("'\"`")[:_LONGEST_TITLE]
        return f'({callee} "{title}")'
    return f"({callee} callback)" if callee else ""


def _wrapped_name(call: Node, callee: str) -> str:
    """What `memo(f)` is bound to, or `traced(retried(f))`, where each call takes the next one alone."""
    known = _WRAPPER.fullmatch(callee) is not None
    if not (known or _is_plain_call(call)):
        return ""
    outermost = call
    while (around := _context(outermost)) is not None and around.type in _ARGUMENTS and around.parent:
        if not known and not (around.named_child_count == 1 and _is_plain_call(outermost)):
            return ""
        outermost = around.parent
    if not known and outermost is call:
        return ""
    return "default" if around is not None and around.type == "export_statement" else _target(around)


def _is_plain_call(call: Node) -> bool:
    callee, arguments = call.child_by_field_name("function"), call.child_by_field_name("arguments")
    return bool(callee and arguments and not callee.child_count and arguments.named_child_count == 1)


def _context(node: Node) -> Node | None:
    """Each step up costs a search from the root, so ask sparingly."""
    parent = node.parent
    while parent is not None and parent.type in _TRANSPARENT:
        parent = parent.parent
    return parent


def _callee(call: Node) -> str:
    callee = next(filter(None, map(call.child_by_field_name, _CALLEE_FIELDS)), None)
    if callee is not None:
        callee = callee.child_by_field_name("property") or callee.child_by_field_name("field") or callee
    word = _LAST_WORD.search(text_of(callee)[-80:])
    return word[0] if word else ""


def own_or_anonymous_name(function: Node) -> str:
    return text_of(function.child_by_field_name("name")) or anonymous_name(function)
