"""Telling the work of tools from the work of people."""

import re

MINIFIED_LINE_BYTES = 1000
_HEADER_BYTES = 2500
_GENERATED = re.compile(
    rb"""^[ \t]*(?:\#|//|/\*|\*|--|;|!|\"\"\"|''')[^\n]{0,200}?(?:
        @generated\b
        | <auto-?generated
        | \bgenerated\b[^\n]{0,200}?\bdo[ ]not[ ](?:edit|modify)
        | \bdo[ ]not[ ](?:edit|modify)\b[^\n]{0,200}?generated\b
        | \bthis[ ](?:\w+[ ])?(?:file|code|module)[ ](?:is|was|has[ ]been)[ ]
            (?:auto-?|automatically[ ]|machine[ -])?generated\b
        | (?<![\w][ ])\b(?:auto-?|automatically[ ])generated[ ](?:by|from|file|code|with)\b
        | \bgenerated[ ]by[ ](?:the[ ]protocol[ ]buffer|django[ ]\d|cython|antlr|swig|re2c|ragel|flex)
        | \ba[ ]bison[ ]parser,[ ]made[ ]by
    )""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)


def is_generated(source: bytes) -> bool:
    """A comment near the top says so."""
    header = source[:_HEADER_BYTES].lower()
    return (b"generated" in header or b"bison" in header) and _GENERATED.search(header) is not None


def is_minified(source: bytes) -> bool:
    """Most of the file lies on very long lines, packed with code rather than with one long string."""
    if len(source) < MINIFIED_LINE_BYTES or source.count(b"\n") * 100 > len(source):
        return False
    packed = b"".join(line for line in source.split(b"\n") if len(line) >= MINIFIED_LINE_BYTES // 2)
    punctuation = len(packed) - len(packed.translate(None, b";{}()"))
    return len(packed) * 2 > len(source) and punctuation * 50 > len(packed)
