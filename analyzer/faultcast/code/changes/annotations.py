"""Taking the type annotations out of lines of Python and TypeScript."""

from faultcast.code.changes.tokens import Tokens, is_name

_LANGUAGES = frozenset(("python", "typescript", "tsx"))
_PLAIN_TYPES = frozenset(
    ("str", "int", "float", "bool", "bytes", "list", "dict", "set", "frozenset", "tuple", "type", "object",
     "string", "number", "boolean", "any", "unknown", "void", "never")
)  # fmt: skip
_NOT_TARGETS = frozenset(("else", "try", "finally", "except", "lambda", "default", "case"))
_DECLARING = frozenset(("let", "const", "var", "private", "public", "protected", "readonly", "export"))
_DEPTH = {"(": 1, "[": 1, "{": 1, "<": 1, ")": -1, "]": -1, "}": -1, ">": -1, ">>": -2}


def without_annotations(tokens: Tokens, language: str, in_signature: bool) -> Tokens:
    """A line that only declares a type leaves nothing. What might be a dictionary's entry is kept."""
    if language not in _LANGUAGES or not (":" in tokens or "->" in tokens or "TypeVar" in tokens):
        return tokens
    if tokens == ["if", "TYPE_CHECKING", ":"] or tokens[1:3] == ["=", "TypeVar"]:
        return []
    if in_signature:
        return _stripped(tokens)
    if not _declares(tokens, language):
        return tokens
    colon = tokens.index(":")
    rest = tokens[_type_end(tokens, colon + 1) :]
    if rest[:1] == ["="]:
        return tokens[:colon] + rest
    return tokens if rest[:1] == [","] or not is_type(tokens[colon + 1 :]) else []


def _declares(tokens: Tokens, language: str) -> bool:
    target = tokens[: tokens.index(":")] if ":" in tokens else []
    if not target or target[0] in _NOT_TARGETS:
        return False
    if language == "python":
        return all(map(is_name, target[::2])) and set(target[1::2]) <= {"."}
    return all(map(is_name, target)) and (target[0] in _DECLARING or tokens[-1] == ";")


def is_type(tokens: Tokens) -> bool:
    names = (token.strip("'\"_") for token in tokens[:5])
    return "(" not in tokens and any(name in _PLAIN_TYPES or name[:1].isupper() for name in names)


def _stripped(tokens: Tokens) -> Tokens:
    kept: Tokens = []
    place = 0
    while place < len(tokens):
        token = tokens[place]
        if token == "->" or (token == ":" and kept and (is_name(kept[-1]) or kept[-1] in (")", "?"))):
            end = _type_end(tokens, place + 1)
            if token == "->" or is_type(tokens[place + 1 : end]):
                place = end
                continue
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
