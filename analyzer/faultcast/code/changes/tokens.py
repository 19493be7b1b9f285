"""Cutting a line of any language into tokens, and saying what each kind of token does."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from faultcast.code.source.languages import comment_marks
from faultcast_models.model import Array

Tokens = list[str]

_STRING = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.){1,200}'|''|`[^`]*`"""
_REST = r"\w+|[-+*/%&|^<>=!:?]=+|&&|\|\||->|=>|::|<<|>>|\+\+|--|\?[.?]|\S"
_FORMATTED = frozenset(("f", "rf", "fr", "$"))
_LONGEST_LINE = 500

_WORDS = {
    "condition": "if elif elsif unless else switch case when match ?",
    "logic": "&& || and or not ! ??",
    "comparison": "== != === !== <= >= is in",
    "loop": "for while foreach until loop each map filter range break continue",
    "error_path": "try except catch rescue finally raise throw throws err errno goto panic unwrap Err defer",
    "arithmetic": "+ - / % += -= *= /= ++ -- << >> |= &= ^ ~ min max Math abs round floor",
    "index": "[ slice substring substr charAt",
    "call": "(",
    "member": ". -> ?. ::",
    "assignment": "= :=",
    "concurrency": "lock Lock unlock Unlock RLock RUnlock mutex mu acquire release synchronized atomic "
    "async await go chan select thread Thread Promise then timeout sleep wait close Close cancel",
    "memory": "malloc calloc realloc free memcpy memmove memset sizeof unsafe strlen strcpy len length size",
    "null": "None null NULL nil undefined nullptr Some",
    "type_test": "isinstance issubclass instanceof typeof hasattr getattr reflect is_a respond_to",
    "text_handling": "split join strip trim replace encode decode lower upper startswith endswith startsWith "
    "endsWith indexOf find format parse re regex regexp Regex compile strings strcmp strncmp path url",
    "exit": "return yield",
    "logging": "log logger logging debug info warn warning warnings print printf println console assert",
    "declaration": "class struct enum interface impl trait type typedef namespace template public private "
    "protected static extern export pub define def fn func function @ #",
    "typing": "Any Optional Union Callable TypeVar Generic Protocol TYPE_CHECKING cast overload Iterable "
    "Sequence Mapping List Dict Tuple Type Literal Self Set Iterator Generator Awaitable ClassVar",
}
KINDS = (*_WORDS, "number", "string", "name", "mark")
_KIND_OF = {word: kind for kind, words in enumerate(_WORDS.values()) for word in words.split()}
_NUMBER, _TEXT, _NAME, _MARK = range(len(_WORDS), len(KINDS))


def tokenise(lines: Sequence[bytes], language: str) -> list[Tokens]:
    """Without a comment that starts on the line. A line within a longer one passes for code."""
    comment = "#.*" if comment_marks(language)[0] == "#" else r"//.*|/\*.*?(?:\*/|$)"
    find = re.compile(f"{comment}|({_STRING}|{_REST})").findall
    texts = (line[:_LONGEST_LINE].decode(errors="replace") for line in lines)
    return [_with_fields(find(text)) if "{" in text else list(filter(None, find(text))) for text in texts]


def _with_fields(tokens: Iterable[str]) -> Tokens:
    """What a string interpolates, as in `f"{size}"`, `${size}` or `#{size}`, is code."""
    found: Tokens = []
    for token in filter(None, tokens):
        quote = token[0]
        if len(token) < 3 or quote not in "\"'`":
            found.append(token)
            continue
        opening = r"(?<!\{)" if found and found[-1].lower() in _FORMATTED else "[$#]"
        for place, part in enumerate(re.split(opening + r"\{([^{}]+)\}", token[1:-1])):
            found += re.findall(f"{_STRING}|{_REST}", part) if place % 2 else [f"{quote}{part}{quote}"]
    return found


def is_name(token: str) -> bool:
    return token.isidentifier()


def kind_of(token: str) -> int:
    """Its place in `KINDS`."""
    if (kind := _KIND_OF.get(token)) is not None:
        return kind
    if token.isidentifier():
        return _NAME
    return _NUMBER if token[0].isdigit() else _TEXT if len(token) > 1 and token[0] in "\"'`" else _MARK


def count_kinds(lines: Sequence[Tokens]) -> Array:
    """One row for each line, one column for each of `KINDS`."""
    cells = [row * len(KINDS) + kind_of(token) for row, tokens in enumerate(lines) for token in tokens]
    counts = np.bincount(np.array(cells, dtype=np.int64), minlength=len(lines) * len(KINDS))
    return counts.reshape(len(lines), len(KINDS))
