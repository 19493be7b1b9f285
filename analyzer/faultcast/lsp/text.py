"""Finding things in a document's text, and following them as it is edited."""

import re
from collections.abc import Sequence

from faultcast.code.history.git.patches import compare
from faultcast.code.source.decoding import to_utf8

_MOST_HEADER_LINES = 12


def split_lines(text: str) -> list[str]:
    """As the protocol counts them: `str.splitlines` would also break at form feeds and U+2028."""
    return re.split(r"\r\n|\r|\n", text)


def header_line(lines: Sequence[str], name: str, first: int, last: int) -> int:
    """The line that names a function, which may come after its annotations or return type."""
    for number in range(first, min(last, first + _MOST_HEADER_LINES, len(lines) - 1) + 1):
        if not lines[number].lstrip().startswith(("@", "#[", "[")) and _find_name(lines[number], name):
            return number
    return min(first, len(lines) - 1)


def name_span(line: str, name: str | None) -> tuple[int, int]:
    """In code points. For a function with no name, the line without its indentation."""
    found = _find_name(line, name) if name else None
    return found.span() if found else (len(line) - len(line.lstrip()), len(line.rstrip()) or len(line))


def is_named(name: str) -> bool:
    """`operator()` is a name; `(anonymous)` is not."""
    return not name.endswith(")") or name.endswith("()")


def _find_name(line: str, name: str) -> re.Match[str] | None:
    if not is_named(name):
        return None
    word = rf"(?<![\w$]){re.escape(re.split(r'[.]|::', name)[-1] or name)}(?![\w$])"
    # A return type or a receiver may have the same name; the function's own stands before its parameters.
    return re.search(word + r"(?=\s*\()", line) or re.search(word, line)


def follow_lines(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """Where each old line is now. A deleted line has no entry; one edited in place keeps its own."""
    moved: dict[int, int] = {}
    was = now = 0
    for hunk in compare(*("\n".join([*text, ""]).encode("utf-8", "replace") for text in (old, new))):
        moved.update(
            zip(
                range(was, hunk.start + len(hunk.removed)),
                range(now, hunk.new_start + len(hunk.added)),
                strict=False,
            )
        )
        was, now = hunk.start + len(hunk.removed), hunk.new_start + len(hunk.added)
    return moved | dict(zip(range(was, len(old)), range(now, len(new)), strict=True))


def unedited_lines(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """Where each old line that still reads the same is now, counting from 1 as reports do."""
    return {was + 1: now + 1 for was, now in follow_lines(old, new).items() if old[was] == new[now]}


def saved_lines(content: bytes) -> list[str]:
    return split_lines(to_utf8(content).decode("utf-8", "replace"))
