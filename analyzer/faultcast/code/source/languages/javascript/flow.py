"""JavaScript with type annotations. TypeScript's grammar reads them, once Flow's own spellings are gone."""

import re

from faultcast.code.source.languages.typescript import tsx
from faultcast.code.source.lines import blank_spans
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
    tokens, spans = _Tokens(source), []
    declarations = {found.end() for found in re.finditer(_DECLARATION, source)}
    context, at = _Context(tokens), 0
    while at < len(tokens.found):
        declares = tokens.found[at].start() in declarations
        end = _after_declaration(tokens, at) if declares else context.after_types(at)
        if end > at:
            spans.append(tokens.span(at, end))
        else:
            context.note(at)
        at = max(end, at + 1)
    return blank_spans(source, spans)


class _Context:
    """A colon starts a type unless it answers a `?` or a `case`, or follows a key or a label."""

    def __init__(self, tokens: _Tokens) -> None:
        self._tokens, self._words = tokens, tokens.words
        self._brackets = [b"{"]
        self._questions = [0]
        """Unanswered, within each of the brackets."""
        self._in_class_head = False

    def after_types(self, at: int) -> int:
        """The end of the types that start here; `at` if none do."""
        word, before = self._words[at], self._words[at - 1]
        if word == b":" and not self._questions[-1] and self._is_annotation(at):
            return self._after_annotation(at)
        if word == b"<" and _holds_types(self._tokens, at, self._in_class_head):
            return self._tokens.after_group(at)
        starts_member = self._brackets[-1] == b"class" and before in (b"{", b"}", b";", b"static")
        return at + (starts_member and word in (b"+", b"-"))

    def note(self, at: int) -> None:
        word, following = self._words[at : at + 2]
        if word == b":":
            self._questions[-1] = max(0, self._questions[-1] - 1)
        elif word in (b"?", b"case"):
            self._questions[-1] += following not in (b":", b",", b")")
        elif word in (b"(", b"[", b"{"):
            self._brackets.append(b"class" if self._in_class_head and word == b"{" else word)
            self._questions.append(0)
            self._in_class_head &= word != b"{"
        elif word in (b")", b"]", b"}") and len(self._brackets) > 1:
            del self._brackets[-1], self._questions[-1]
        elif word == b"class":
            self._in_class_head = self._words[at - 1] != b"." and following not in (b":", b"=")

    def _is_annotation(self, at: int) -> bool:
        return (
            self._brackets[-1] in (b"(", b"class")
            or self._words[at - 1] in (b")", b"}")
            or self._words[at - 2] in (b"let", b"const", b"var")
        )

    def _after_annotation(self, at: int) -> int:
        """After a return type, `=>` starts the function's body, unless a body follows the longer reading."""
        longer = self._tokens.after_type(at + 1)
        if self._words[at - 1] != b")" or (self._words[longer] == b"{" and self._brackets[-1] != b"("):
            return longer
        return self._tokens.after_type(at + 1, arrows=False)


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
