"""Markdown in which nothing from the code becomes markup, a link or a mention."""

import re
from collections.abc import Iterable, Sequence

from faultcast.output.terminal import printable

_JOINER = "\u2060"
"""Invisible. Platforms look for mentions after Markdown is parsed, and bots in the raw text."""
_LONGEST_CODE = 200
_LONGEST_PROSE = 600
_COMMAND = re.compile(r"^\s*(?=::)|(?<=@)(?=[\w-]*(bot|copilot|claude|codex)\b)", re.IGNORECASE)
"""What a CI runner or a bot would obey, even in a block of code."""
_MARKUP = re.compile(r"[\\`*_\[\]<>|~$&{}]")
_REFERENCE = re.compile(r"(?<=[@#!%~$&^:])(?=[\w\"/+])|(?<=\bwww)(?=\.)|(?<=\bGH)(?=-\d)", re.IGNORECASE)


def code(text: str, *, in_table: bool = False) -> str:
    """A code span. A long text keeps its end, which is the telling part of a path or a name."""
    text = printable(text if len(text) <= _LONGEST_CODE else "…" + text[-_LONGEST_CODE:])
    text = text.replace("@", "@" + _JOINER)
    if in_table:
        text = text.replace("\\|", f"\\{_JOINER}|").replace("|", "\\|")
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " if len(fence) > 1 or not text else ""
    return f"{fence}{padding}{text}{padding}{fence}"


def block(lines: Sequence[str], syntax: str = "") -> list[str]:
    """A fenced block, which none of the `lines` can close. They must be printable."""
    fence = "`" * max([3, *(len(run) + 1 for line in lines for run in re.findall("`+", line))])
    # A forge would offer to commit a block of that name.
    opening = fence + ("" if syntax.startswith("suggestion") else syntax)
    # A block's indentation is not shown, and keeps a bot from reading `/merge` as a command.
    return [f" {_COMMAND.sub(_with_joiner, line)}" for line in (opening, *lines, fence)]


def _with_joiner(found: re.Match[str]) -> str:
    return found[0] + _JOINER


def prose(text: str, *, in_table: bool = False) -> str:
    """Running text for the middle of a line. Pairs of backticks stay code."""
    text = text if len(text) <= _LONGEST_PROSE else text[:_LONGEST_PROSE] + "…"
    pieces = re.split(r"(?<!`)`([^`]+)`(?!`)", text)
    return "".join(
        code(piece, in_table=in_table)
        if number % 2
        else _MARKUP.sub(r"\\\g<0>", _REFERENCE.sub(_JOINER, printable(piece)))
        for number, piece in enumerate(pieces)
    )


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, right: Sequence[int] = ()) -> list[str]:
    """`right` lists the columns of numbers."""
    rule = ["--:" if column in right else "---" for column in range(len(header))]
    return [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]


def capped(lines: list[str], total: int) -> list[str]:
    """The lines of a list, and a last one that counts what was left out."""
    return [*lines, f"- and {total - len(lines):,} more"] if total > len(lines) else lines
