"""The profiles of `go test -coverprofile`, which count blocks of statements."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from faultcast.code.coverage.formats.report import (
    CUT_SHORT,
    CoverageReport,
    Entry,
    Malformed,
    Unmeasurable,
    whole_lines,
)
from faultcast.code.source.lines import blanked

_BLOCK = re.compile(r"(\d{1,9})\.(\d{1,9}),(\d{1,9})\.(\d{1,9})\s+(\d{1,9})\s+(\d{1,20})")
_REPEATED = re.compile(r"(?m)[ \t](?:[2-9]|\d\d+)$")
_NO_STATEMENT = re.compile(rb"(?:[{}(),\s]|else\b)*+")
_STRING_OR_COMMENT = re.compile(
    rb"""("(?:\\.|[^"\\\n])*+"|'(?:\\.|[^'\\\n])*+'|`[^`]*`)|//.*|/\*(?s:.*?)(?:\*/|\Z)"""
)


class GoProfile(CoverageReport):
    """A record is some of a file's rows, without its name."""

    def __init__(self, pieces: Iterable[str], *, counts: bool) -> None:
        super().__init__()
        for piece in whole_lines(pieces):
            blocks = defaultdict(list)
            for row in filter(None, map(str.strip, piece.split("\n"))):
                path, _, block = row.rpartition(":")
                if row.startswith(("mode:", "#")):
                    continue
                if "\n" not in piece and not _BLOCK.fullmatch(block):
                    raise Malformed(CUT_SHORT)
                if path:
                    blocks[path].append(block)
                else:
                    self.unreadable += 1
            for path, rows in blocks.items():
                record = "\n".join(rows)
                self.keep((path,), record.encode())
                self.counted = self.counted or (counts and bool(_REPEATED.search(record)))
        self.has_lines = bool(self.records)

    def _parse(self, records: Iterator[bytes], path: str, source: list[bytes]) -> Entry:
        entry, code = Entry(), _without_comments(source)
        counts: Counter[tuple[int, ...]] = Counter()
        for row in (row for record in records for row in record.decode().split("\n")):
            if (block := _BLOCK.fullmatch(row)) is None:
                entry.unreadable += 1
            elif int(block[5]):
                # With -coverpkg, each package's tests list the block again.
                counts[tuple(map(int, block.groups()[:4]))] += int(block[6])
        for (first, start, last, end), count in counts.items():
            if not 0 < first <= last or not start or not end:
                raise Unmeasurable("a //line directive gives it the line numbers of another file")
            for line, column in ((first, start), (last, end)):
                entry.widths[line] = max(column - 1, entry.widths.get(line, 0))
            for line, text in enumerate(code[first - 1 : last], first):
                # A block starts after the head of its function or case, and spans its closing brace.
                inside = text[start - 1 if line == first else 0 : end - 1 if line == last else None]
                if not _NO_STATEMENT.fullmatch(inside):
                    entry.lines.note_line(line, count if self.counted else min(count, 1))
        return entry


def _without_comments(source: list[bytes]) -> list[bytes]:
    return _STRING_OR_COMMENT.sub(lambda found: found[1] or blanked(found[0]), b"\n".join(source)).split(
        b"\n"
    )
