"""The profiles of `go test -coverprofile`, which count blocks of statements."""

import re
from collections import Counter
from dataclasses import replace

from faultcast.code.coverage.formats.entries import CUT_SHORT, Entry, Malformed, Report
from faultcast.code.coverage.lines import FileCoverage

_BLOCK = re.compile(r"(.+):(\d{1,9})\.(\d{1,9}),(\d{1,9})\.(\d{1,9})\s+(\d{1,9})\s+(\d{1,20})")
_NO_STATEMENT = re.compile(rb"\s*(?:[{}(),\s]|else\b)*+(?://.*)?")
_LONGEST_BLOCK = 100_000


class _Blocks(Entry):
    def measure(self, source: list[bytes]) -> FileCoverage:
        """A block also spans blank lines, comments and its closing brace."""
        spanned = self.lines.hits.items()
        hits = {n: hit for n, hit in spanned if n > len(source) or not _NO_STATEMENT.fullmatch(source[n - 1])}
        return replace(self.lines, hits=hits)


def parse_profile(text: str) -> Report:
    counts: Counter[tuple[str, int, int, int, int]] = Counter()
    rows = [row.strip() for row in text.split("\n")]
    for number, row in enumerate(rows, 1):
        if not row or row.startswith(("mode:", "#")):
            continue
        block = _BLOCK.fullmatch(row)
        if block is None or not 0 <= int(block[4]) - int(block[2]) <= _LONGEST_BLOCK:
            raise Malformed(CUT_SHORT if number == len(rows) else f"is damaged at line {number}")
        if int(block[6]):
            # With -coverpkg, each package's tests list the block again.
            counts[block[1], int(block[2]), int(block[3]), int(block[4]), int(block[5])] += int(block[7])
    counted = re.search(r"mode:\s*set", text[:2000]) is None
    entries: dict[str, Entry] = {}
    for (path, first, start, last, end), count in counts.items():
        entry = entries.get(path) or entries.setdefault(path, _Blocks((path,)))
        for line in range(first, last + 1):
            entry.lines.note_line(line, count if counted else min(count, 1))
        for line, column in ((first, start), (last, end)):
            entry.widths[line] = max(column - 1, entry.widths.get(line, 0))
    return Report(list(entries.values()))
