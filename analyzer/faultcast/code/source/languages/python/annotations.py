"""Python annotations, read from their text so that quoted ones need no second parser."""

import re
from functools import lru_cache

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import dotted, either, generic, record, sequence_of
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.syntax import words

MAX_TOKENS = 80
SELF = "<self>"
"""Stands for `typing.Self`; each method binds it."""

_TOKEN = re.compile(r"[\w.]+|[\[\],|]")
_SAYS_NOTHING = words("None Any object Callable NoReturn TypeAlias Final")
_BUILT_IN = frozenset({"str", "int", "bool", "float", "bytes", "Literal"})


@lru_cache(maxsize=4096)
def annotated_value(text: str) -> Expression:
    tokens = _TOKEN.findall(text)
    return _union(tokens[::-1]) if len(tokens) <= MAX_TOKENS else None


def _union(tokens: list[str]) -> Expression:
    alternatives = [_single(tokens)]
    while tokens and tokens[-1] == "|":
        tokens.pop()
        alternatives.append(_single(tokens))
    return either(alternatives)


def _single(tokens: list[str]) -> Expression:
    name = tokens.pop() if tokens and tokens[-1] not in "[],|" else ""
    arguments = []
    if tokens and tokens[-1] == "[":
        while tokens and tokens.pop() != "]":
            arguments.append(_union(tokens))
    last = name.rpartition(".")[2]
    if last in _SAYS_NOTHING and not (last == "Final" and arguments):
        return None
    if last in _BUILT_IN:
        return facts.FOREIGN
    if last == "Self":
        return SELF
    if last in ("Union", "Optional"):
        return either(arguments)
    if last in ("type", "Type"):
        return (facts.SUBTYPE, arguments[0]) if arguments and arguments[0] else None
    if last in ("tuple", "Tuple") and arguments:
        is_uniform = len(arguments) == 2 and arguments[1] is None
        return sequence_of(arguments[0]) if is_uniform else record(arguments)
    return generic(dotted(name), arguments)
