"""What to try near an error in C or C++. These guesses are too bold for code that parses."""

import re

from faultcast.code.source.languages.c.macros import MACRO_WORD
from faultcast.code.source.lines import blanked
from faultcast.code.source.repairs import Respelling, as_name, near_errors, written
from faultcast.code.source.syntax import Repair


def _nested(depth: int) -> bytes:
    inner = b"|" + _nested(depth - 1) if depth else b""
    return rb"""\((?:[^()"']++|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|'%s)*+\)""" % inner


_PARTS = {
    b"word": MACRO_WORD,
    b"arguments": _nested(3),
    b"macro": MACRO_WORD + rb"(?: ?%s)?+" % _nested(3),
    b"name": rb"(?!(?:if|for|while|switch|return|else|do|case|goto|sizeof|new|delete|throw|operator|catch)\b)"
    rb"[A-Za-z_]\w*+",
    b"builtin": rb"(?:const|volatile|static|extern|inline|register|typedef|unsigned|signed|short|long"
    rb"|struct|union"
    rb"|enum|class|void|char|int|float|double|bool|auto|typename|using|friend|virtual|explicit|constexpr|mutable"
    rb"|namespace|template|public|private|protected|final|override|noexcept)\b",
    b"gap": rb"(?:\s|/\*(?s:.*?)\*/)*+",
    b"line": rb"(?m)^[ \t]*+",
}
_STATEMENTS = re.compile(
    rb"(?:^|[,;{])\s*(?:(?:if|for|while|switch|return|throw|do|goto|break|continue)\b"
    rb"|\{|\w[\w ]*[ *]\w+ ?(?:[=[]|\)$))|;"
)
_PUNCTUATION = re.compile(rb""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|[][(){},]""")


def _unwrapped(call: bytes) -> bytes:
    """`LOCKED(m, if (a) b());` becomes `LOCKED;m; if (a) b();;`."""
    opening = call.index(b"(")
    if not _STATEMENTS.search(call[opening + 1 :]):
        return call
    text, depth = bytearray(call), 0
    for mark in _PUNCTUATION.finditer(call):
        depth -= mark[0] in b")]}"
        if depth == 0 or (depth == 1 and mark[0] == b","):
            text[mark.start()] = ord(";")
        depth += mark[0] in b"([{"
    return bytes(text)


def _modern_head(head: bytes) -> bytes:
    """An old-style head without the declarations of its parameters."""
    end = head.index(b")") + 1
    return head[:end] + blanked(head[end:])


def _typed_head(head: bytes) -> bytes:
    """`_` stands for the implicit `int`. Where there is no room for it, the brackets go."""
    tight = b"".join(head.split())
    return (b"_ " + (tight if len(tight) + 2 <= len(head) else tight.partition(b"(")[0])).ljust(len(head))


def _repair(*rules: tuple[bytes, Respelling]) -> Repair:
    return near_errors(*((pattern % _PARTS, respell) for pattern, respell in rules))


_NAMES = rb"\(\s*(?!void\b)\w++(?:\s*,\s*\w++)*+\s*\)"
OLD_STYLE = _repair(
    (rb"(?m)^(?:[\w *]*[ *])?%(name)s ?(" + _NAMES + rb"(?:%(gap)s\w[^;{}#=]*+;)++%(gap)s)\{", _modern_head),
    (
        rb"(?:\A|(?:[;}]|\*/|\n#[^\n]*+|\n(?=\n))\s*\n)(?!%(word)s)(%(name)s ?\([\w\s,]*+\)\s*+)\{",
        _typed_head,
    ),
)
_ARGUMENTS = _repair(
    # A type, a keyword, an operator or nothing, as an argument
    (
        rb"[(,]\s*+((?:%(builtin)s ?)++(?:(?<=struct )\w++|(?<=enum )\w++)?[ *]*+"
        rb"|(?:%(builtin)s )*+\w++ ?\*[ *]*+|[<>=!]=?)(?=[,)])",
        as_name,
    ),
    (rb"\(\s*+(,[\s,]*+)|(,)(?=\s*+[,)])", blanked),
    (rb"__builtin_available\(([^()]*+)\)", blanked),
    # Beside a string
    (rb'"\s++(%(macro)s|(?:PRI|SCN)\w++)|\b(%(macro)s)(?=\s++")', blanked),
)
_STATEMENT_MACROS = _repair(
    (rb"%(line)s(%(name)s%(arguments)s)(?=;|[ \t]*+\n)", _unwrapped),
    (
        rb"(?m)^[ \t]++(?:[A-Z][A-Z0-9_]++|\w*(?:each|_with_|for_)\w*+) ?%(arguments)s"
        rb"(\s)(?=\s*+\{|[ \t]++\w)",
        written(b";"),
    ),
)
_DECORATIONS = _repair(
    (
        rb"%(line)s(#[ \t]*+(?:define|error|warning|pragma|undef|include(?= +\w)|$)"
        rb"(?:[^\n\\]++|\\\n?)*+)",
        blanked,
    ),
    # After a declarator, among template parameters, and before a class's name
    (rb"(?:[)\]]|\) const|\w[ *&]++\w++)\s++((?:%(macro)s\s*+)++)(?=[;,={)])", blanked),
    (rb"\w(,\s*+%(word)s%(arguments)s)>", blanked),
    (rb"\b(?:class|struct) ((?:%(macro)s\s++)++)(?!final)\w++\s*+(?:[:{]|final)", blanked),
    # One word too many in a declaration
    (
        rb"\b(?!%(builtin)s)((?:%(macro)s|%(name)s)(?:\s++%(macro)s)*+)[ ]++"
        rb"(?=(?:%(builtin)s )*%(name)s[\s*&]++(?!%(builtin)s)"
        rb"(?:%(name)s\s*+[=;,()[]|\(\*))",
        blanked,
    ),
    (rb"\(((?:%(word)s|[A-Z]++) )\*\w++\)|(?:\w \*\s*+|\b(?:char|int|void) )(%(macro)s)\s++\w", blanked),
    (rb"\b(?:void|char|int) (%(word)s) \*|\w \*\n((?:%(macro)s\s++)++)\w++\(", blanked),
    # As a type
    (rb"%(line)s(?:%(builtin)s )*+(%(word)s%(arguments)s)[ \t]++\**\w", as_name),
)
_LONE_MACROS = _repair(
    (
        rb"(?:\A|(?<=[;{})\n/])\n)[ \t]*+(%(name)s%(arguments)s|%(word)s(?:[ \t]*+%(arguments)s)?)"
        rb"(?=[ \t]*+(?:/[/*][^\n]*+)?\n\s*+(?:[\w}#/]|\Z))",
        blanked,
    )
)
_EXTENSIONS = _repair(
    (rb"\bcase [^:\n]+?( ?\.\.\.[^:\n]++):|\bgoto (\*[^;\n]*+)", blanked),
    (rb"\b(goto) +;", blanked),
    (rb"\n\s*+\w++:(\s)\s*+\}", written(b";")),
)
NEWER_CPP = _repair(
    (rb"\w ?= ?(\{\})(?=[,)])", written(b"0")),
    (rb"\busing (typename) |[=(,] ?(typename) [\w:]++\(|\((this) \w|->(\*)|\.(\*)\w", blanked),
    (rb"%(line)s((?:export )?(?:module|import)\b[^;\n(=]*+;|export )", blanked),
    (rb"\bif (!?consteval)", written(b"(1)")),
    # Qt
    (
        rb"(?:public|private|protected) (slots|Q_SLOTS):"
        rb"|[;{}\n]\s*+(signals:|Q_SIGNALS:|emit(?= \w)|Q_OBJECT)",
        blanked,
    ),
)
MACRO_REPAIRS = (_ARGUMENTS, _DECORATIONS, _STATEMENT_MACROS, _LONE_MACROS, _EXTENSIONS)
