"""Headings, paragraphs and tables, as text or Markdown."""

import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from faultcast.code.reports.markdown import escaping
from faultcast.output.figures import columns
from faultcast.output.terminal import printable

_WIDTH = 100


class SectionHeading(NamedTuple):
    text: str


class Grid(NamedTuple):
    rows: list[list[str]]
    """The first is the header."""
    words: int = 1
    """How many columns at the left hold words; the others hold numbers."""


Part = SectionHeading | Grid | str


def to_text(blocks: Sequence[Part]) -> str:
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, SectionHeading):
            title = printable(block.text)
            lines += ["", title, "=" * len(title)]
        elif isinstance(block, Grid):
            rows = [list(map(printable, row)) for row in block.rows]
            lines += ["", *columns(rows, leading=block.words, indent=0), ""]
        else:
            lines += _wrapped(block)
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).rstrip() + "\n"


def to_markdown(blocks: Sequence[Part]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, SectionHeading):
            parts.append(f"## {block.text}")
        elif isinstance(block, Grid):
            header, *rows = (list(map(escaping.prose, row)) for row in block.rows)
            parts.append("\n".join(escaping.table(header, rows, right=range(block.words, len(header)))))
        else:
            # Piece by piece, as `prose` cuts a long text short.
            parts.append(", ".join(map(escaping.prose, block.split(", "))))
    return "\n\n".join(parts) + "\n"


def _wrapped(paragraph: str) -> list[str]:
    # A count in brackets stays on the line of its name.
    joined = re.sub(r" (?=\(\d\))", "\0", printable(paragraph))
    lines = textwrap.wrap(joined, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return [line.replace("\0", " ") for line in lines]
