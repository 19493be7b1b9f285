"""Whether a program wrote a file: it is minified, or its head says so.

Such a file escapes the check, so only a claim about the file itself counts, in a comment above all code.
Few files get as far as the patterns, so they are compiled when first used.
"""

import re

MINIFIED_LINE_BYTES = 1000
_HEAD_BYTES = 5000
_HEAD = rb"""(?x)(?:\s++
        | (?:\#|//|--|;|!|%|\*)[^\n]*+
        | /\*(?s:.*?)(?:\*/|\Z) | <!--(?s:.*?)--> | \(\*(?s:.*?)\*\)
        | (?:<\?php|<script\b[^>]*>|package[ ][\w.]+;?|declare\([\w =]+\);|['"]use[ ]strict['"];?)
    )*+(?:r?(?:\"\"\"|''')\s*+(?:[^\n"']++|\n(?!\n)|(?!\"\"\"|''')["'])*+)?  # A docstring's first paragraph.
"""
_GENERATED = rb"(?:(?:auto-?|automatically |machine[ -])?generated\b)"
_SENTENCE_START = rb"(?:^[^\w\n]*+(?:r\W++)?|[.:!-] ++)"
_GENERATORS = (
    rb"the protocol buffer|protoc|django \d|cython|antlr|swig|re2c|ragel|flex|jflex|javacc|cffi|thrift"
    rb"|openapi|swagger|rust-bindgen|peg\.?js|peggy|coffeescript|snowball"
)
_SCRIPT = rb"[\w./-]+\.(?:py|[cm]?[jt]s|sh|pl|rb|go|rs|scm|lua|php|cmake)\b"
_CLAIM = (
    rb"(?im)(?-i:(?<!\w)@generated\b)|<auto-?generated|\ba bison parser, made by"
    rb"|\bthis (?:\w+ )?(?:file|code|module|header) (?:is|was|has been) %(generated)s"
    rb"|%(start)s(?-i:(?=[A-Z]))(?:this is )?(?:an? )?%(generated)s (?:file|code)[^\w\n]*+$"
    rb"|%(start)s(?:file |code )?%(generated)s(?: from \S+)? (?:by|with|using) \W?(?:%(tool)s)"
    % {b"generated": _GENERATED, b"start": _SENTENCE_START, b"tool": _GENERATORS + b"|" + _SCRIPT}
)
# The next two count only together. "Do not edit them" is about something else than the file.
_MENTION = rb"(?im)%s(?:this is )?(?:an? )?(?:file |code )?%s" % (_SENTENCE_START, _GENERATED)
_HANDS_OFF = (
    rb"(?i)\b(?:do not|don't) (?:manually )?(?:edit|modify)\b"
    rb"(?! (?!this (?:file|code)|it\b|by hand|manually|directly)\w)"
)
_ADOPTED = (
    rb"(?i)\b(?:initially|originally) (?:auto-?)?generated|hand[ -]edited|edited by hand"
    rb"|feel free to (?:edit|modify)"
)


def is_generated(source: bytes) -> bool:
    start = source[:_HEAD_BYTES]
    head = match[0] if _mentions_it(start) and (match := re.match(_HEAD, start)) else b""
    if not _mentions_it(head):
        return False
    if re.search(_HANDS_OFF, head):
        return bool(re.search(_MENTION, head) or re.search(_CLAIM, head))
    return bool(re.search(_CLAIM, head)) and not re.search(_ADOPTED, head)


def _mentions_it(text: bytes) -> bool:
    lowered = text.lower()
    return b"generated" in lowered or b"bison" in lowered


def is_minified(source: bytes) -> bool:
    """Most of the file lies on very long lines, packed with code rather than with one long string."""
    if len(source) < MINIFIED_LINE_BYTES or source.count(b"\n") * 100 > len(source):
        return False
    packed = b"".join(line for line in source.split(b"\n") if len(line) >= MINIFIED_LINE_BYTES // 2)
    punctuation = len(packed) - len(packed.translate(None, b";{}()"))
    return len(packed) * 2 > len(source) and punctuation * 50 > len(packed)
