"""JavaScript with type annotations. TypeScript's grammar reads them, once Flow's own spellings are gone."""

import re

from faultcast.code.source.languages import tsx
from faultcast.code.source.lines import blanked
from faultcast.code.source.repairs import near_errors
from faultcast.code.source.syntax import Span

_TOKEN = re.compile(
    rb"""//[^\n]*+|/\*(?s:.*?)\*/|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|`(?:[^`\\]|\\.)*+`"""
    rb"|=>|\?\?|\?\.|[\w$]++|\S"
)
_CLOSERS = {b"(": b")", b"[": b"]", b"{": b"}", b"<": b">"}
_PREFIXES = (b"?", b"|", b"&", b"-", b"typeof", b"keyof", b"readonly", b"interface", b"implies", b"renders")
_JOINS = (b"|", b"&", b".", b"?.", b"is")
_DECLARATION = (
    rb"(?m)^[ \t]*+(?=(?:export )?(?:(?:opaque )?type|interface) [\w$]+[ <=:;]"
    rb"|declare \w|import type(?:of)? )"
)


class _Tokens:
    def __init__(self, source: bytes) -> None:
        self.found = [token for token in _TOKEN.finditer(source) if token[0][:2] not in (b"//", b"/*")]
        self.words = [token[0] for token in self.found] + [b""] * 3

    def span(self, first: int, end: int) -> Span:
        return self.found[first].start(), self.found[min(end, len(self.found)) - 1].end()

    def after_group(self, at: int) -> int:
        opener, depth = self.words[at], 0
        for end in range(at, min(len(self.found), at + 5000)):
            depth += (self.words[end] == opener) - (self.words[end] == _CLOSERS[opener])
            if not depth:
                return end + 1
        return at + 1

    def after_type(self, at: int, *, arrows: bool = True) -> int:
        words = self.words
        while at < len(self.found):
            while words[at] in _PREFIXES:
                at += 1
            if words[at] == b"<":
                at = self.after_group(at)
            at = self.after_group(at) if words[at] in _CLOSERS else at + 1
            while words[at] in (b"<", b"["):
                at = self.after_group(at)
            if words[at] == b"%":
                at += 2
            if words[at] not in _JOINS and not (arrows and words[at] == b"=>"):
                break
            at += 1
        return min(at, len(self.found))


def _without_types(source: bytes, _errors: list[Span]) -> bytes:
    text = bytearray(source)
    for start, end in _type_spans(source):
        text[start:end] = blanked(source[start:end])
    return bytes(text)


def _type_spans(source: bytes) -> list[Span]:
    """A colon starts a type unless it answers a `?` or a `case`, or follows a key or a label."""
    tokens = _Tokens(source)
    words, spans = tokens.words, []
    declarations = {found.end() for found in re.finditer(_DECLARATION, source)}
    kinds, questions = [b"{"], [0]
    at, in_class_head = 0, False
    while at < len(tokens.found):
        word, end = words[at], at
        if tokens.found[at].start() in declarations:
            end = _after_declaration(tokens, at)
        elif word == b":" and questions[-1]:
            questions[-1] -= 1
        elif word == b":" and _is_annotation(words, at, kinds[-1]):
            returned = words[at - 1] == b")" and kinds[-1] != b"("
            end = tokens.after_type(at + 1, arrows=not returned and words[at - 1] != b")")
            if words[end] == b"=>" and words[longer := tokens.after_type(at + 1)] == b"{" and returned:
                end = longer
        elif word == b"<" and _holds_types(tokens, at, in_class_head):
            end = tokens.after_group(at)
        elif (word == b"?" and words[at + 1] not in (b":", b",", b")")) or (
            word == b"case" and words[at + 1] != b":"
        ):
            questions[-1] += 1
        elif word in (b"(", b"[", b"{"):
            kinds.append(b"class" if in_class_head and word == b"{" else word)
            questions.append(0)
            in_class_head &= word != b"{"
        elif word in (b")", b"]", b"}") and len(kinds) > 1:
            del kinds[-1], questions[-1]
        elif word == b"class":
            in_class_head = words[at - 1] != b"." and words[at + 1] not in (b":", b"=")
        elif (
            word in (b"+", b"-") and kinds[-1] == b"class" and words[at - 1] in (b"{", b"}", b";", b"static")
        ):
            end = at + 1
        if end > at:
            spans.append(tokens.span(at, end))
        at = max(end, at + 1)
    return spans


def _is_annotation(words: list[bytes], at: int, around: bytes) -> bool:
    if around in (b"(", b"class") or words[at - 1] == b")" or words[at - 2] in (b"let", b"const", b"var"):
        return True
    return words[at - 1] == b"}"


def _holds_types(tokens: _Tokens, at: int, in_class_head: bool) -> bool:
    end = tokens.after_group(at)
    inside = tokens.words[at + 1 : end - 1]
    if not inside or {b"/", b";"} & set(inside):
        return False
    return in_class_head or (tokens.words[end] == b"(" and len(inside) > 1 and b"=" not in inside[:3])


def _after_declaration(tokens: _Tokens, at: int) -> int:
    """To its semicolon, or to the end of its block."""
    words, typed = tokens.words, b"type" in tokens.words[at : at + 3]
    while at < len(tokens.found) and words[at] != b";":
        if words[at] == b"=":
            return tokens.after_type(at + 1)
        if words[at] == b"from":
            return at + 2
        if words[at] == b"{" and not typed:
            return tokens.after_group(at)
        at = tokens.after_group(at) if words[at] in _CLOSERS else at + 1
    return at


_COMPONENTS = near_errors((rb"(?m)^(?:export (?:default )?)?(component) [A-Z]", lambda _: b"function "))

SYNTAX = tsx.SYNTAX._replace(
    repairs=(_without_types, _COMPONENTS, *tsx.SYNTAX.repairs), links_as="typescript"
)
