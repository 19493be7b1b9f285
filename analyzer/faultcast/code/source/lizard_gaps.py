"""Definitions that lizard passes over. Known ones are respelt for it, and any other is reported."""

import re

from faultcast.code.source.lines import Lines
from faultcast.code.source.units import Function

_SCALA_DEF = rb"(?m)^([ \t]*(?:[a-z]+(?:\[\w+\])? )*def (?:\w+|`[^`\n]+`)(?:\[(?:[^][\n]|\[[^][\n]*\])*\])?)"
_RESPELLINGS = {
    "scala": [(_SCALA_DEF + rb"(?=\s*(?::[^\n=]*(?:=>[^\n=]*)*)?=(?!>)|\s*\{)", rb"\1()")],
    "kotlin": [
        (rb"(?m)^([ \t]*)init(?=\s*\{)", rb"\1fun init()"),
        (
            rb"(?m)^([ \t]*(?:\w+ )?)(constructor\((?:[^()]|\([^()]*\))*\))"
            rb"(?: ?: (?:this|super)\([^\n{]*\))?(?= ?\{)",
            rb"\1fun \2",
        ),
    ],
    "solidity": [
        (rb"\bmodifier (\w+)(?=\s*\{)", rb"function \1()"),
        (rb"\bmodifier (?=\w+\s*\()", b"function "),
    ],
    "fsharp": [(rb"(?m)^([ \t]*(?:member|override|default) (?:\w+ )?\w+\.\w+)(?= *[:=])", rb"\1()")],
}
# The first line of a definition that has a body, in the languages where a keyword tells.
_DEFINITIONS = {
    "scala": _SCALA_DEF + rb"[^\n]*(?: =|\{)(?: |$)",
    "kotlin": rb"(?m)^[ \t]*(?:[a-z]+ )*fun (?!interface)[^\n]*(?:\{$|\)(?:: [^\n=]+)? = )",
    "swift": rb"(?m)^[ \t]*(?:@?[a-z]\w* )*func [^\n]*\{$",
    "zig": rb"(?m)^[ \t]*(?:[a-z]+ )*fn \w[^\n]*\{$",
    "solidity": rb"(?m)^[ \t]*function \w[^\n]*\{$",
    "lua": rb"(?m)^[ \t]*(?:local )?function [\w.:]+ ?\(",
    "perl": rb"(?m)^[ \t]*sub \w+[^\n;]*\{",
    "gdscript": rb"(?m)^[ \t]*(?:static )?func \w+\([^\n]*:",
    "groovy": rb"(?m)^[ \t]*(?:[a-z]+ )*def \w+\([^\n]*\{$",
    "r": rb"(?m)^[\w.]+ *(?:<-|=) *function ?\([^\n]*\{$",
    "vue": rb"(?m)^[ \t]*(?:[a-z]+ )*function \w[^\n]*\{$",
    "svelte": rb"(?m)^[ \t]*(?:[a-z]+ )*function \w[^\n]*\{$",
    "objectivec": rb"(?m)^[-+] ?\([^\n;]*\{$",
    "fsharp": rb"(?m)^[ \t]*(?:member|override) \w+\.\w+[^\n]*=",
}
_LONG_STRING = rb'(?s)""".*?"""|\[\[.*?\]\]|\n=[a-z].*?(?:\n=cut|\Z)|\n__(?:END|DATA)__.*'


def respelt(language: str, source: bytes) -> bytes:
    """Every line keeps its number."""
    for pattern, replacement in _RESPELLINGS.get(language, ()):
        source = re.sub(pattern, replacement, source)
    return source


def first_missed(language: str, lines: Lines, functions: list[Function]) -> int:
    """The line of the first definition at which no function starts, or 0."""
    if language not in _DEFINITIONS:
        return 0
    starts = {function.start_line for function in functions}
    strings = [found.span() for found in re.finditer(_LONG_STRING, lines.code)]
    for found in re.finditer(_DEFINITIONS[language], lines.code):
        line = lines.line_at(found.start())
        if line not in starts and not any(start < found.start() < end for start, end in strings):
            return line
    return 0
