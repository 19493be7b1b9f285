"""Types in the notation that Java, C#, TypeScript, Rust, C++ and PHP share, read from their text."""

import re
from functools import lru_cache

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import either, generic, path, record, sequence_of
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.walker import LinkWalker
from faultcast.code.source.syntax import words

MAX_TOKENS = 60

_NOISE = re.compile(
    r"@[\w.]+|'\w+|\b(?:const|volatile|mut|dyn|impl|struct|union|enum|class|typename|readonly|final|extends"
    r"|ref|out|in|scoped|global::)(?![\w:])|\b\w+\s*=(?!>)"
)
_TOKEN = re.compile(r"(?:::|\\)?[\w$]+(?:(?:\.|::|\\)[\w$]+)*|[<>\[\](),|+;]")
_SEPARATOR = re.compile(r"\.|::|\\")
_TYPE_ARGUMENTS = re.compile(r"<[^<>]*>")
_FUNCTION_OR_SHAPE = re.compile(r"=>|[{\"`]|\b(?:fn|Fn|FnMut|FnOnce|decltype|keyof)\b")
_TYPE_PARAMETER = re.compile(r"(?:(?:typename|class|const|in|out)\b[ .]*)?(\w+)\s*(?::|extends\b)?([^=]*)")
_SAYS_NOTHING = words(
    "any unknown never null undefined void var auto dynamic object Object mixed callable Closure Function"
    " function Func Action array iterable _"
)
_BUILT_IN = words(
    "string String str int long short char byte bool boolean float double number unsigned signed usize"
    " size_t u8 u16 u32 u64 i32 i64 f32 f64"
)


@lru_cache(maxsize=8192)
def declared_value(text: str) -> Expression:
    """What a variable of this type holds."""
    if _FUNCTION_OR_SHAPE.search(text):
        return None
    tokens = _TOKEN.findall(_NOISE.sub(" ", text))
    return _union(tokens[::-1]) if len(tokens) <= MAX_TOKENS else None


@lru_cache(maxsize=8192)
def named(text: str) -> Expression:
    """The thing that a qualified name such as `a::B<T>::c` means."""
    count = len(text) < 500
    while count and "<" in text:
        text, found = _TYPE_ARGUMENTS.subn("", text)
        count = found > 0
    head, *rest = _SEPARATOR.split("".join(text.split()))
    return path(head if head not in ("", "global") else (facts.IMPORT, ""), list(filter(None, rest)))


def _union(tokens: list[str]) -> Expression:
    alternatives = [_single(tokens)]
    while tokens and tokens[-1] in "|+":
        tokens.pop()
        alternatives.append(_single(tokens))
    return either(alternatives)


def _listed(tokens: list[str], closer: str) -> list[Expression]:
    values = []
    while tokens and tokens.pop() != closer:
        if tokens and tokens[-1] != closer:
            values.append(_union(tokens))
            while tokens and tokens[-1][-1].isalnum():
                tokens.pop()
    return values


def _single(tokens: list[str]) -> Expression:
    if not tokens or tokens[-1] in ">]),|+;":
        return None
    if tokens[-1] in "([":
        opener = tokens[-1]
        parts = _listed(tokens, ")" if opener == "(" else "]")
        value = record(parts) if len(parts) != 1 else parts[0] if opener == "(" else sequence_of(parts[0])
    else:
        name = tokens.pop()
        arguments = _listed(tokens, ">") if tokens and tokens[-1] == "<" else []
        if name in _SAYS_NOTHING:
            value = None
        else:
            value = facts.FOREIGN if name in _BUILT_IN else generic(named(name), arguments)
    while tokens[-2:] == ["]", "["]:
        del tokens[-2:]
        value = sequence_of(value)
    return value


class TypedWalker(LinkWalker):
    def declared(self, node: Node, field: str = "type") -> Expression:
        kind = node.child_by_field_name(field)
        return None if kind is None else declared_value(self.text(kind))

    def qualified(self, node: Node | None) -> Expression:
        return None if node is None else named(self.text(node))

    def type_parameters(self, listed: Node | None) -> None:
        """A value of type `T` is whatever `T`'s bounds say. One `T` serves the whole file."""
        for child in listed.named_children if listed else ():
            match = _TYPE_PARAMETER.match(self.text(child))
            if match:
                bounds = self.scopes[0].bindings.setdefault(match[1], [])
                bound = declared_value(match[2])
                if bound is not None and len(bounds) < 4:
                    bounds.append((facts.WITHIN, self.at, bound))

    def signature(self, node: Node, returns: str) -> None:
        self.type_parameters(node.child_by_field_name("type_parameters"))
        self.declare(facts.RESULT, self.declared(node, returns))

    def cast(self, node: Node) -> Expression:
        value = self.field(node, "value")
        return self.declared(node) or value
