"""Conditional compilation in C, C++ and C#, settled without knowing which symbols are defined.

All branches of an `#if` are read when each holds whole statements. When they hold parts of one,
such as two heads for one function body, only one is.
"""

import re
from typing import NamedTuple

from faultcast.code.source.lines import blanked

_COMMENT_OR_STRING = (
    rb"/\*[^*]*+(?:\*(?!/)[^*]*+)*+(?:\*/)?|//(?:[^\n\\]++|\\.)*+"
    rb"""|"(?:[^"\\\n]++|\\.)*+"|'(?:[^'\\\n]|\\.){1,8}'"""
)
_DIRECTIVE_REST = rb"(?:[^\n\\/]++|/\*[^*]*+(?:\*(?!/)[^*]*+)*+\*/|//[^\n]*+|\\.|/)*+"
_HAS_CONDITIONAL = re.compile(rb"#[ \t]*if")
_DIRECTIVE = re.compile(_COMMENT_OR_STRING + rb"|\n[ \t]*+#[ \t]*+(\w+)(" + _DIRECTIVE_REST + b")", re.DOTALL)
_NOT_CODE = re.compile(_COMMENT_OR_STRING + rb"|\n[ \t]*+#" + _DIRECTIVE_REST, re.DOTALL)
_DEAD = re.compile(rb"\s*\(?(?:0|false)\)?\s*(?:/[/*]|$)")
_SYMBOL = re.compile(rb"\s*(!?)\s*(?:defined)?[\s(]*(\w+)[\s)]*(?:/[/*].*)?$", re.DOTALL)
_DEFINE = re.compile(rb"#[ \t]*+define\b" + _DIRECTIVE_REST, re.DOTALL)
_EMPTY_DEFINE = re.compile(rb"(#[ \t]*+define[ \t]++\w++(?:\([^()\n]*+\))?)([ \t]++)\n")
_DEEPEST = 32


class _Branch(NamedTuple):
    keyword: bytes
    condition: bytes
    start: int
    end: int

    def test(self) -> tuple[bytes, bool]:
        """What the condition asks about, and the answer that selects this branch."""
        simple = _SYMBOL.match(self.condition[:200])
        if simple is None:
            return self.condition.strip(), True
        return simple[2], not (simple[1] or self.keyword.endswith(b"ndef"))


def mend_defines(source: bytes) -> bytes:
    """The grammars end a `#define` at a comment, and take its further lines for code."""

    def uncomment(found: re.Match[bytes]) -> bytes:
        if not found[0].startswith(b"/*"):
            return found[0]
        return blanked(found[0]).replace(b" \n", b"\\\n")

    def mend(define: re.Match[bytes]) -> bytes:
        text = define[0]
        comment = text.find(b"/*")
        return re.sub(_COMMENT_OR_STRING, uncomment, text) if 0 <= comment < text.rfind(b"\\\n") else text

    if b" \n" in source or b"\t\n" in source:
        # After white space at its end, they take the next line for an empty macro's value.
        source = _EMPTY_DEFINE.sub(lambda define: define[1] + b"\n" + define[2], source)
    return _DEFINE.sub(mend, source) if b"\\\n" in source else source


def settle_conditionals(source: bytes) -> bytes:
    if not _HAS_CONDITIONAL.search(source):
        return source
    # A line break in front lets one pattern find a directive on the first line too.
    text = bytearray(b"\n" + source)
    groups: list[list[_Branch]] = []
    assumed: dict[bytes, bool] = {}
    for match in _DIRECTIVE.finditer(bytes(text)):
        keyword = match[1]
        if keyword in (b"if", b"ifdef", b"ifndef"):
            groups.append([])
        elif keyword not in (b"else", b"elif", b"elifdef", b"elifndef", b"endif") or not groups:
            continue
        _blank(text, *match.span())
        branches = groups[-1]
        if branches:
            branches[-1] = branches[-1]._replace(end=match.start())
        if keyword != b"endif":
            branches.append(_Branch(keyword, match[2], match.end(), len(text)))
        elif groups.pop() and len(groups) < _DEEPEST:
            kept = set(_choose(text, branches, assumed))
            for branch in branches:
                if branch not in kept:
                    _blank(text, branch.start, branch.end)
    return bytes(text[1:])


def _choose(text: bytearray, branches: list[_Branch], assumed: dict[bytes, bool]) -> list[_Branch]:
    live = [branch for branch in branches if not _DEAD.match(branch.condition)]
    if len(live) == 1 and _is_balanced(text[live[0].start : live[0].end]):
        return live
    codes = [_NOT_CODE.sub(b" ", text[branch.start : branch.end]).strip() for branch in live]
    if all(map(_is_balanced, codes)):
        if len(live) == 1 or all(map(_is_whole, codes)):
            return live
        return [max(zip(live, codes, strict=True), key=lambda pair: pair[1].count(b";"))[0]]
    # One `#if` opens a block and a later one closes it, so both must be answered alike.
    for branch in live:
        symbol, wanted = branch.test()
        if branch.keyword == b"else" or assumed.setdefault(symbol, wanted) == wanted:
            return [branch]
    return []


def _is_balanced(code: bytes | bytearray) -> bool:
    return (
        code.count(b"{") == code.count(b"}")
        and code.count(b"(") == code.count(b")")
        and code.find(b"{") <= code.find(b"}")
    )


def _is_whole(code: bytes) -> bool:
    return not code or (code.endswith((b";", b"}")) and not code.startswith((b"else", b"{", b":")))


def _blank(text: bytearray, start: int, end: int) -> None:
    text[start:end] = blanked(bytes(text[start:end]))
