"""Taking out of a line of Python or TypeScript what only a type checker reads."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from faultcast.code.changes.tokens import KINDS, Tokens, is_name, kind_of, tokenise

_LANGUAGES = frozenset(("python", "typescript", "tsx"))
_GENERICS = frozenset(("list", "dict", "set", "frozenset", "tuple", "type"))
_PLAIN_TYPES = _GENERICS | frozenset(
    ("str", "int", "float", "bool", "bytes", "object",
     "string", "number", "boolean", "any", "unknown", "void", "never")
)  # fmt: skip
_NOT_TARGETS = frozenset(("else", "try", "finally", "except", "lambda", "default", "case"))
_DECLARING = frozenset(("let", "const", "var", "private", "public", "protected", "readonly", "export"))
_MODULES = ("typing", "t")
_DEPTH = {"(": 1, "[": 1, "{": 1, "<": 1, ")": -1, "]": -1, "}": -1, ">": -1, ">>": -2}
_TYPE_MARKS = frozenset("[],|.")


def lines_without_annotations(lines: Iterable[tuple[Tokens, bool]], language: str) -> Iterator[Tokens]:
    """As `without_annotations` for each line and whether it is in a signature. A type may span several."""
    depth = 0
    target: Tokens = []
    for tokens, in_signature in lines:
        end = _type_end(["["] * depth + tokens, 0) - depth if depth > 0 else 0
        if end > 0 and _holds_only_types(tokens[:end]):
            depth += _open_brackets(tokens[:end])
            rest = without_annotations(tokens[end:], language, in_signature)
            yield target + rest if rest[:1] == ["="] else rest
            continue
        kept = without_annotations(tokens, language, in_signature)
        depth = _open_brackets(tokens) - _open_brackets(kept)
        target = tokens[: tokens.index(":")] if ":" in tokens and not kept else []
        yield kept


def _open_brackets(tokens: Tokens) -> int:
    return tokens.count("[") - tokens.count("]")


def _holds_only_types(tokens: Tokens) -> bool:
    if any(is_name(first) and is_name(second) for first, second in pairwise(tokens)):
        return False
    return all(token in _TYPE_MARKS or is_name(token) or token[0] in "'\"" for token in tokens)


def _is_part_of_type(tokens: Tokens) -> bool:
    """Known by what no other value has: `Union[`, `dict[` or `| None`. A cast may put it in quotes."""
    if tokens[1:] == [","] and tokens[0][0] in "'\"":
        (tokens,) = tokenise([tokens[0][1:-1].encode()], "python")
    return _holds_only_types(tokens) and any(
        {first, second} == {"|", "None"} or (second == "[" and (first in _GENERICS or _is_typing(first)))
        for first, second in pairwise(tokens)
    )


def without_annotations(tokens: Tokens, language: str, in_signature: bool) -> Tokens:
    """A line that only declares a type leaves nothing. What might be a dictionary's entry is kept."""
    if language not in _LANGUAGES or not tokens:
        return tokens
    is_python = language == "python"
    if is_python and (_only_informs(tokens) or _is_part_of_type(tokens)):
        return []
    tokens = _without_cast(tokens)
    if in_signature:
        kept = _stripped(tokens, surely=is_python and ("def" in tokens or "->" in tokens))
        # Formatters put a comma after the last parameter.
        return kept[:-1] if kept[-1:] == [","] else kept
    if not _declares(tokens, is_python):
        return tokens
    colon = tokens.index(":")
    rest = tokens[_type_end(tokens, colon + 1) :]
    if rest[:1] == ["="]:
        return tokens[:colon] + rest
    return tokens if rest[:1] == [","] or not is_type(tokens[colon + 1 :]) else []


def continues_signature(tokens: Tokens) -> bool:
    """Whether a line of Python, soon after a function's first, still lists its parameters."""
    if "def" in tokens[:2] or "->" in tokens:
        return True
    named = [token for token in tokens if token != "*"]
    if named[:2] in (["self", ","], ["cls", ","]):
        return True
    while named[1:2] == [","] and is_name(named[0]):
        named = named[2:]
    is_parameter = named[1:2] == [":"] and named[0].lstrip("_")[:1].islower() and is_type(named[2:])
    return is_parameter and (named[-1] in (",", ":") or "," in named[_type_end(named, 2) :])


def is_type(tokens: Tokens) -> bool:
    names = [token.strip("'\"_") for token in tokens[: min(_type_end(tokens, 0), 5)]]
    is_constant = names[-2:-1] == ["."] and names[-1].isupper() and len(names[-1]) > 2
    return (
        not is_constant
        and "(" not in names
        and any(name in _PLAIN_TYPES or name[:1].isupper() for name in names)
    )


def _only_informs(tokens: Tokens) -> bool:
    """An overload, an alias, one of a list of imported types, or an assertion that narrows a type."""
    if tokens[0] in ("@", "if"):
        return "overload" in tokens[1:4] or (tokens[-2:] == ["TYPE_CHECKING", ":"] and len(tokens) <= 5)
    if tokens[0] == "assert":
        return tokens[1:2] == ["isinstance"] or (
            tokens[-3:] == ["is", "not", "None"] and is_path(tokens[1:-3])
        )
    if tokens[1:] == [","] or tokens == [".", ".", "."]:
        return tokens[0] == "." or _is_typing(tokens[0])
    if tokens[-4:] == [":", ".", ".", "."]:
        return "def" in tokens or "->" in tokens
    value = tokens[4:] if tokens[2:3] and tokens[2] in _MODULES else tokens[2:]
    if tokens[1:2] != ["="] or not value or value[0] == "cast":
        return False
    return _is_typing(value[0]) or (tokens[0].strip("_")[:1].isupper() and _is_part_of_type(value))


def _is_typing(token: str) -> bool:
    return KINDS[kind_of(token)] == "typing"


def is_path(tokens: Tokens) -> bool:
    return all(map(is_name, tokens[::2])) and set(tokens[1::2]) <= {"."}


def _without_cast(tokens: Tokens) -> Tokens:
    start = tokens.index("cast") if "cast" in tokens else len(tokens)
    if tokens[start + 1 : start + 2] != ["("]:
        return tokens
    comma = _type_end(tokens, start + 2)
    end = _type_end(tokens, comma + 1)
    if tokens[comma : comma + 1] != [","] or tokens[end : end + 1] != [")"]:
        return tokens
    qualified = start >= 2 and tokens[start - 2] in _MODULES and tokens[start - 1] == "."
    return tokens[: start - 2 * qualified] + tokens[comma + 1 : end] + tokens[end + 1 :]


def _declares(tokens: Tokens, is_python: bool) -> bool:
    target = tokens[: tokens.index(":")] if ":" in tokens else []
    if not target or target[0] in _NOT_TARGETS:
        return False
    if is_python:
        return is_path(target)
    return all(map(is_name, target)) and (target[0] in _DECLARING or tokens[-1] == ";")


def _stripped(tokens: Tokens, *, surely: bool) -> Tokens:
    """`surely`, whatever follows a parameter's colon is a type."""
    kept: Tokens = []
    place = 0
    while place < len(tokens):
        token, before = tokens[place], kept[-1] if kept else ""
        end = _type_end(tokens, place + 1) if token in (":", "->") else place + 1
        after_name = is_name(before) and end > place + 1
        plausible = (after_name or before in (")", "?")) and is_type(tokens[place + 1 : end])
        if token == "->" or (surely and after_name and "lambda" not in kept) or plausible:
            place = end
        else:
            kept.append(token)
            place += 1
    return kept


def _type_end(tokens: Tokens, start: int) -> int:
    depth = 0
    for place in range(start, len(tokens)):
        token = tokens[place]
        if depth <= 0 and (token in ("=", ",", ")", ":", ";", "=>") or (token == "{" and place > start)):
            return place
        depth += _DEPTH.get(token, 0)
    return len(tokens)
