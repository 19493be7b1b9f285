"""Macros that would mislead the C and C++ parsers, told by their spelling and their place.

Nothing is expanded. A macro that stands where no expression can is blanked, or given its semicolon.
"""

import re

from faultcast.code.source.lines import blank_spans, blanked

_WORD = rb"(?:_*+[A-Z][A-Z0-9]*+_[A-Z0-9_]*+|_*+[A-Z]{3,}+|__[a-z_]++|_[A-Z][a-z_]+_)\b"
_ARGUMENTS = rb"\((?:[^(){};]++|\((?:[^(){};]++|\([^(){};]*+\))*+\))*+\)"
_MACRO = _WORD + rb"(?:" + _ARGUMENTS + rb")?+"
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
        rb"class (" + _MACRO + rb") (?!final)\w++\s*+(?:[:{]|final)",
        # int WINAPI main(
        rb"\n(?:static )?+(?:const |unsigned |struct )*+[a-z]\w*+[ *]++(" + _WORD + rb")\s++\w++\(",
        # void printflike(1, 2) log(
        rb"\n(?:static )?+\w++[ *]++(\w++\(\d++, ?\d++\))\s++\w++\(",
        # if CONSTEXPR (
        rb"if (" + _WORD + rb") ?\(",
        # f(__unused int x)
        rb"(__(?:maybe_|always_)?unused|__user|__iomem)\b",
    )
]
# CONSTEXPR Name(, where only the name's being a class's tells the macro from a type
_CLASS = re.compile(rb"(?:class|struct) (?:" + _MACRO + rb" )?(\w++)\s*+[:{<f]")
_BEFORE_NAME = re.compile(rb"\n[ \t]++((?:" + _WORD + rb"\s++)++)(\w++)(?:\(|(?<=\boperator) \w)")
# LIST_FOREACH(item, list) {
_LOOP = rb"%s\w*+ ?" + _ARGUMENTS + rb"(\s)(?=\s*+[{\w])"
_LOOPS = [re.compile(_LOOP % word) for word in (b"EACH", b"_each", b"foreach")]
_DEFINITION = re.compile(rb"(\n[A-Z][A-Z0-9_]{2,}+\()([A-Za-z_]\w*+,[^(){};\n]*+)(?=\)\s*+\{)")
_LONE_CALL = re.compile(
    rb"(?<=[;{})\n])\n[ \t]++(?!(?:if|for|while|switch|return)\b)\w++" + _ARGUMENTS + rb"(?=\n\s++[\w}])"
)
_MACRO_CALL = re.compile(rb"\n[ \t]*+[A-Z][A-Z0-9_]{2,}+" + _ARGUMENTS)
_KEYWORD_ARGUMENT = re.compile(rb"\bthrow |\b(?:double|float|long|short|" + _KEYWORD + rb")(?=[,)])")
_CONTINUES = re.compile(rb"(?:[(,=|&+?]|\\|\b(?:if|while) ?\([^\n]*\))[ \t]*$")


def tame_macros(source: bytes) -> bytes:
    text = bytearray(b"\n" + source)
    for pattern in _DECORATIONS:
        for match in list(pattern.finditer(text)):
            start, end = match.span(1)
            if not _is_expression(text, match.start(), end):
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


def tame_harder(source: bytes) -> bytes:
    """For a second try: drop calls that lack a semicolon, and disguise keywords passed to macros."""
    source = _LONE_CALL.sub(lambda call: blanked(call[0]), source)
    return _MACRO_CALL.sub(lambda call: _KEYWORD_ARGUMENT.sub(_disguise, call[0]), source)


def _disguise(keyword: re.Match[bytes]) -> bytes:
    return blanked(keyword[0]) if keyword[0].startswith(b"throw") else keyword[0].capitalize()


def _is_expression(text: bytearray, start: int, end: int) -> bool:
    """A macro at the start of a line may carry on the line before."""
    return text[start] == ord("\n") and _CONTINUES.search(text, max(0, start - 120), start) is not None
