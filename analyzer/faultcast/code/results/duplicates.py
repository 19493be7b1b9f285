"""Blocks of code that stand in more than one place. Field names are the JSON keys."""

from collections.abc import Mapping

import msgspec


class Occurrence(msgspec.Struct, gc=False):
    path: str
    start_line: int
    end_line: int
    function: str | None
    """The one that holds most of the lines."""
    expected_fixes: float
    """The risk of the functions there, times the share of their lines that the block holds."""


class Duplicate(msgspec.Struct, gc=False):
    occurrences: list[Occurrence]
    """Two or more, riskiest first."""
    lines: int
    """Of code, in the longest."""
    renamed: bool
    """Some names or values differ."""
    substantial: bool
    """Long or intricate enough to be worth merging. Only such a block gets a hint or a step."""
    expected_fixes: float = 0.0
    """In all occurrences together."""


class Duplication(msgspec.Struct, gc=False):
    share: float
    """Of the lines of code, those in any occurrence."""
    lines: int
    files: dict[str, int]
    """Such lines in each file that has any."""
    duplicates: list[Duplicate]
    """The substantial ones first, then most expected fixes first."""

    def within(self, sizes: Mapping[str, int]) -> "Duplication":
        """For the files with these lines of code. A block's other occurrences may lie outside them."""
        files = {path: lines for path, lines in self.files.items() if path in sizes}
        kept = [each for each in self.duplicates if any(place.path in sizes for place in each.occurrences)]
        lines = sum(files.values())
        return Duplication(round(lines / (sum(sizes.values()) or 1), 4), lines, files, kept)
