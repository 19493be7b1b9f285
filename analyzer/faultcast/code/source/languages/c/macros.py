"""Macros that would mislead the C and C++ parsers, told by their spelling and their place.

Nothing is expanded. A macro that stands where no expression can is blanked, or given its semicolon.
"""

import re

from faultcast.code.source.lines import blank_spans, blanked

MACRO_WORD = rb"(?:_*+[A-Z][A-Z0-9]*+_[A-Z0-9_]*+|_*+[A-Z]{3,}+|__[a-z_]++|_[A-Z][a-z_]+_)\b"
_ARGUMENTS = rb"\((?:[^(){};]++|\((?:[^(){};]++|\([^(){};]*+\))*+\))*+\)"
_MACRO = MACRO_WORD + rb"(?:" + _ARGUMENTS + rb")?+"
_NOT_A_NAME = rb"(?!(?:const|volatile|operator|and|or|else|__\w+)\b)"
_GAP = rb"(?:\s++|//[^\n]*+|/\*[^*]*+(?:\*(?!/)[^*]*+)*+\*/)*+"
_KEYWORD = (
    rb"(?:static|extern|inline|const|constexpr|explicit|virtual|friend|unsigned|void|int|char|bool|auto"
    rb"|struct|class|enum|template|namespace|typedef|using|if|for|while|switch|return|case|default)\b"
)
# A type and then a name, so that the macro before them is neither.
_DECLARATION = rb"(?:" + _KEYWORD + rb"|~|[A-Za-z_][\w:]*+(?:<|[\s*&]++" + _NOT_A_NAME + rb"[A-Za-z_]))"

# Group 1 of each is blanked. Each starts with fixed text, which the regex engine finds quickly.
_DECORATIONS = [
    re.compile(pattern)
    for pattern in (
        # EXPORT int f(), or BEGIN_NAMESPACE on a line of its own
        rb"\n[ \t]*+(?:(?:static|extern|inline|friend|virtual|template(?: ?<[^\n]*>)?) )*+(?=[A-Z_])((?:"
        + _MACRO
        + rb"(?=\s)(?=[ \t]*+\n[ \t]*+\n\s*+\w|"
        + _GAP
        + rb"(?:"
        + _MACRO
        + rb"(?=\s)"
        + _GAP
        + rb")?"
        + rb"(?:[#}]|\Z|"
        + _DECLARATION
        + rb"))\s*+)++)",
        # f() NOEXCEPT {
        rb"\)(?: const)?+ (?=[A-Z_])((?:" + _MACRO + rb"\s*+)++)(?=\{|->|:[^:]|override)",
        # class EXPORT Name {
        rb"class ((?:" + _MACRO + rb"\s++)++)(?!final)\w++\s*+(?:[:{<]|final)",
        rb"struct ((?:" + _MACRO + rb"\s++)++)(?!final)\w++\s*+(?:[:{<]|final)",
        # int WINAPI main(
        rb"\n(?:static )?+(?:const |unsigned |struct )*+[a-z]\w*+[ *]++(" + MACRO_WORD + rb")\s++\w++\(",
        # void printflike(1, 2) log(
        rb"\n(?:static )?+\w++[ *]++(\w++\(\d++, ?\d++\))\s++\w++\(",
        # if CONSTEXPR (
        rb"if (" + MACRO_WORD + rb") ?\(",
        # f(__unused int x)
        rb"(__(?:maybe_|always_)?unused|__user|__iomem)\b",
    )
]
# CONSTEXPR Name(, where only the name's being a class's tells the macro from a type
_CLASS = re.compile(rb"(?:class|struct) ++(?:" + _MACRO + rb"\s++)*+(\w++)\s*+[:{<f]")
_BEFORE_NAME = re.compile(
    rb"\n[ \t]++(?:(?:constexpr|explicit|inline) )*+((?:"
    + MACRO_WORD
    + rb"\s++)++)(\w++)(?:\(|(?<=\boperator) \w)"
)
# LIST_FOREACH(item, list) {
_LOOP = rb"%s\w*+ ?" + _ARGUMENTS + rb"(\s)(?=\s*+[{\w])"
_LOOPS = [re.compile(_LOOP % word) for word in (b"EACH", b"_each", b"foreach")]
_DEFINITION = re.compile(rb"(\n[A-Z][A-Z0-9_]{2,}+\()([A-Za-z_]\w*+,[^(){};\n]*+)(?=\)\s*+\{)")
# EXPORT(int f(int n)) {, and int f OF((int n)) {
_WRAPPED_HEADS = [
    re.compile(pattern % {b"word": MACRO_WORD, b"arguments": _ARGUMENTS})
    for pattern in (
        rb"\n(?:static )?+(%(word)s\((?:\w++,\s*+)*+)\w[\w:]*+(?:[\s*&]++[\w:]++)++%(arguments)s(\))\s*+\{",
        rb" ((?:OF|__P|_|PARAMS|ARGS|PROTO)\s?\()%(arguments)s(\))\s*+\{",
    )
]
_TRY_OR_CATCH = re.compile(
    rb"\n[ \t]++([A-Z_]+_TRY)(?=\s*+\{)|\}\s*+([A-Z_]+_CATCH ?" + _ARGUMENTS + rb")(?=\s*+\{)"
)
_CONTINUES = re.compile(rb"(?:[(,=|&+?]|\\|\b(?:if|while) ?\([^\n]*\))[ \t]*$")


def tame_macros(source: bytes) -> bytes:
    text = bytearray(b"\n" + source)
    for pattern in _DECORATIONS:
        for match in list(pattern.finditer(text)):
            start, end = match.span(1)
            if not _is_expression(text, match.start()):
                text[start:end] = blanked(bytes(text[start:end]))
    for match in list(_TRY_OR_CATCH.finditer(text)) if b"_TRY" in source else ():
        start, end = match.span(1 if match[1] else 2)
        text[start:end] = (b"" if match[1] else b"if (_)").ljust(end - start)
    for pattern in _WRAPPED_HEADS if b"))" in source else ():
        for match in list(pattern.finditer(text)):
            for start, end in (match.span(1), match.span(2)):
                text[start:end] = blanked(bytes(text[start:end]))
    for match in [match for pattern in _LOOPS for match in pattern.finditer(text)]:
        line_start = text.rfind(b"\n", 0, match.start()) + 1
        lead = text[line_start : match.start()]
        if match[1] == b" " and lead[:1].isspace() and re.fullmatch(rb"\s+\w*", lead):
            text[match.start(1)] = ord(";")
    return bytes(text[1:])


def tame_constructors(source: bytes) -> bytes:
    names = {*_CLASS.findall(source), b"operator"}
    return blank_spans(
        source, [match.span(1) for match in _BEFORE_NAME.finditer(source) if match[2] in names]
    )


def join_definition_arguments(source: bytes) -> bytes:
    """The C grammar takes `MACRO(a) {` for a function, but not `MACRO(a, b) {`: write `a__b`."""
    return _DEFINITION.sub(lambda match: match[1] + re.sub(rb"\W", b"_", match[2]), b"\n" + source)[1:]


def _is_expression(text: bytearray, start: int) -> bool:
    """A macro at the start of a line may carry on the line before, and one in a `#define` is its value."""
    if text[start] != ord("\n"):
        return text.startswith(b"#", text.rfind(b"\n", 0, start) + 1)
    return _CONTINUES.search(text, max(0, start - 120), start) is not None
