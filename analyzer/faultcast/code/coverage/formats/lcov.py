"""LCOV tracefiles, as lcov, c8, nyc, llvm-cov, coverage.py and SimpleCov write them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from faultcast.code.coverage.formats.report import (
    CUT_SHORT,
    CoverageReport,
    Entry,
    Malformed,
    Unmeasurable,
    count_in,
    whole_lines,
)

_MARK = re.compile(r"\n[ \t]*(TN:|[SK]F:|end_of_record)(.*)")
# `cat` joins files that lack their last line break.
_JOINED = re.compile(r"end_of_record(?=TN:|SF:)")
_MEASURED = re.compile(r"DA:[ \t]*\d|FNA:")
_REPEATED = re.compile(r"\n[ \t]*DA:[ \t]*\d+,[ \t]*(?:[2-9]|1[\d.e])")
_UNENDED = b""


class Tracefile(CoverageReport):
    """A record is a test's name, then the rows from `SF:` to `end_of_record`."""

    def __init__(self, pieces: Iterable[str]) -> None:
        super().__init__()
        self._tests: set[str] = set()
        path, test, mark = None, "", ""
        rows: list[str] = []
        for piece in whole_lines(pieces):
            parts = _MARK.split("\n" + _JOINED.sub("\\g<0>\n", piece))
            rows.append(parts[0])
            for mark, name, following in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
                if path is None:
                    self.unreadable += sum(len(_MEASURED.findall(each)) for each in rows)
                elif mark == "end_of_record":
                    self._close(path, test, "".join(rows))
                elif mark == "TN:":
                    test = name.strip()
                    rows.append(following)
                    continue
                else:
                    self.keep((path,), _UNENDED)
                path, rows = name.strip() if mark.endswith("F:") else None, [following]
                test = name.strip() if mark == "TN:" else test
        if mark != "end_of_record" and (path is not None or self.records):
            raise Malformed(f"{CUT_SHORT}: its last record has no end")

    def _close(self, path: str, test: str, rows: str) -> None:
        self.keep((path,), f"{test}\n{rows}".encode())
        self._tests.add(test)
        self.has_lines = self.has_lines or bool(_MEASURED.search(rows))
        self.counted = self.counted or bool(_REPEATED.search(rows))

    def _parse(self, records: Iterator[bytes], path: str, source: list[bytes]) -> Entry:
        entry = Entry()
        for record in records:
            if record == _UNENDED:
                raise Unmeasurable("the record has no end")
            test, *rows = record.decode().split("\n")
            for line, hits in _Record(entry).read(rows).items():
                entry.lines.note_line(line, entry.lines.hits.get(line, 0) + hits)
                # The name of a whole suite tells no test from another.
                if hits and test and len(self._tests) > 1:
                    entry.lines.tests.setdefault(line, set()).add(test)
        if not self.counted:
            entry.lines.hits = {line: min(hits, 1) for line, hits in entry.lines.hits.items()}
        return entry


class _Record:
    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._hits: Counter[int] = Counter()
        self._starts: dict[str, int] = {}
        self._headings: set[int] = set()
        """The starts of functions with no end. With an end, the start may be a docstring."""
        self._calls: Counter[str] = Counter()
        self._branches: dict[int, list[int]] = {}

    def read(self, rows: list[str]) -> Counter[int]:
        """The hits. As in diff-cover, a line with only branches or a function's heading is measured."""
        for row in rows:
            key, _, rest = row.strip().partition(":")
            try:
                self._read_row(key, rest.split(","))
            except (ValueError, IndexError):
                self._entry.unreadable += 1
        hits, calls = self._hits, Counter[int]()
        for line, counts in self._branches.items():
            hits[line] = hits[line] or (sum(counts) if line in hits or all(counts) else 0)
        for name, line in self._starts.items():
            calls[line] += self._calls[name]
        for line, count in calls.items():
            if line in self._headings:
                hits.setdefault(line, count)
            self._entry.lines.calls[line] = self._entry.lines.calls.get(line, 0) + count
        return hits

    def _read_row(self, key: str, fields: list[str]) -> None:
        if key == "DA":
            self._hits[int(fields[0])] += count_in(fields[1])
            if len(fields) > 2:
                self._entry.checksums[int(fields[0])] = fields[2]
        elif key == "BRDA":
            line, block, *expression, taken = fields
            if "U" not in block:  # Marked unreachable, which lcov leaves out of its totals.
                count = count_in(taken)
                self._branches.setdefault(int(line), []).append(count)
                self._entry.lines.note_outcome(int(line), ",".join([block, *expression]), count > 0)
        elif key == "FN":
            has_end = len(fields) > 2 and fields[1].isdigit()
            self._starts[",".join(fields[1 + has_end :])] = int(fields[0])
            self._headings.update([] if has_end else [int(fields[0])])
        elif key == "FNDA":
            self._calls[",".join(fields[1:])] += count_in(fields[0])
        elif key == "FNL":
            self._starts[fields[0]] = int(fields[1])
        elif key == "FNA":
            self._calls[fields[0]] += count_in(fields[1])
