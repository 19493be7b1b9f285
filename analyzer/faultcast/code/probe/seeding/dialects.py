"""What differs from language to language in seeding a fault and in reading the tests' output."""

import re
from typing import NamedTuple

_BROKEN = b"Faultcast broke this file on purpose ) (\n"


class Dialect(NamedTuple):
    compile_error: bytes
    """Matches a compiler's complaint, and no test framework's."""
    canary: bytes = _BROKEN
    """A whole file that no test can load."""
    never: bytes = b"false"
    """A guard's condition once it is dropped. `%s` keeps the old one, lest a variable go unused."""
    negation: bytes = b"!(%s)"
    nothing: bytes = b""
    """In place of a dropped call."""
    coarse_clock: bool = True
    """Its caches take a file of the same size, written in the same second, for the same file."""

    def refuses(self, output: bytes, clean_output: bytes) -> bool:
        """A project may test its own error messages, so only more complaints than usual count."""
        seen, usual = (len(re.findall(self.compile_error, text)) for text in (output, clean_output))
        return seen > usual


_C = Dialect(
    rb"(?m):\d+:\d+: (?:fatal )?error: |: (?:fatal )?error C\d{4}|undefined reference to|^Undefined symbols",
    never=b"0 && (%s)",
    coarse_clock=False,
)
_JAVASCRIPT = Dialect(
    rb"error TS\d{4,5}:|TSError|Transform failed with|(?m:^SyntaxError: .*\n\s+at .*(?:compile|wrapSafe))",
    canary=b'throw new Error("Faultcast broke this file on purpose");\n',
)
DIALECTS = {
    "python": Dialect(
        rb"\^+\s*\n(?:E +)?(?:Syntax|Indentation)Error: ",
        canary=b'raise SystemExit("Faultcast broke this file on purpose")\n',
        never=b"False",
        negation=b"not (%s)",
        nothing=b"pass",
    ),
    "javascript": _JAVASCRIPT,
    "typescript": _JAVASCRIPT,
    "java": Dialect(rb"\.java:\d+: error: |COMPILATION ERROR|Compilation failed"),
    "go": Dialect(rb"\[build failed\]|(?m:^\S+\.go:\d+:\d+: )", never=b"false && (%s)", coarse_clock=False),
    "c": _C,
    "cpp": _C._replace(never=b"false && (%s)"),
    "rust": Dialect(
        rb"error: could not compile|error: aborting due to", never=b"false && (%s)", coarse_clock=False
    ),
    "csharp": Dialect(rb": error CS\d{4}", never=b"false && (%s)"),
    "ruby": Dialect(
        rb"\.rb:\d+: syntax errors?\b",
        canary=b'abort "Faultcast broke this file on purpose"\n',
        nothing=b"nil",
    ),
    "php": Dialect(rb"Parse error: |ParseError: ", canary=b"<?php exit(1);\n"),
}
