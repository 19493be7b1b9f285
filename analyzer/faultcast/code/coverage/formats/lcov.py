"""LCOV tracefiles, as lcov, c8, nyc, llvm-cov, coverage.py and SimpleCov write them."""

from collections import defaultdict

from faultcast.code.coverage.formats.entries import CUT_SHORT, Entry, Malformed, Report


class _Record:
    """From `SF:` to `end_of_record`."""

    def __init__(self, path: str, test: str) -> None:
        self.entry, self._test = Entry((path,)), test
        self._starts: dict[str, int] = {}
        self._calls: dict[str, int] = {}
        self._branches: defaultdict[int, list[int]] = defaultdict(list)

    def read(self, key: str, fields: list[str]) -> None:
        if key == "DA":
            line, hits = int(fields[0]), self.entry.lines.hits
            if line > 0:
                hits[line] = hits.get(line, 0) + _count(fields[1])
            if len(fields) > 2:
                self.entry.checksums[line] = fields[2]
        elif key == "BRDA":
            self._branches[int(fields[0])].append(_count(fields[-1]))
        elif key == "FN":
            has_end = len(fields) > 2 and fields[1].isdigit()
            self._starts[",".join(fields[1 + has_end :])] = int(fields[0])
        elif key == "FNDA":
            self._calls[",".join(fields[1:])] = _count(fields[0])
        elif key == "FNL":
            self._starts[fields[0]] = int(fields[1])
        elif key == "FNA":
            self._calls[fields[0]] = self._calls.get(fields[0], 0) + _count(fields[1])

    def close(self) -> Entry:
        """A line with only branches or a function's start is measured too, by diff-cover's rule."""
        lines = self.entry.lines
        for line, counts in self._branches.items():
            lines.note_branches(line, sum(map(bool, counts)), len(counts))
            if line not in lines.hits:
                lines.note_line(line, sum(counts) if all(counts) else 0)
            elif not lines.hits[line]:
                lines.note_line(line, sum(counts))
        for name, line in self._starts.items():
            lines.calls[line] = lines.calls.get(line, 0) + self._calls.get(name, 0)
        for line in lines.calls.keys() - lines.hits.keys():
            lines.note_line(line, lines.calls[line])
        if self._test:
            lines.tests = {line: {self._test} for line, hits in lines.hits.items() if hits}
        return self.entry


def _count(text: str) -> int:
    """`-` is a branch never reached. gcov's counters can overflow below zero; some tools write 1e+06."""
    return abs(int(text)) if text.lstrip("-").isdigit() else 0 if text == "-" else int(float(text))


def parse_lcov(text: str) -> Report:
    entries: list[Entry] = []
    record, test, tests = None, "", set()
    rows = text.split("\n")
    for number, row in enumerate(rows, 1):
        key, _, rest = row.strip().partition(":")
        if key == "TN":
            test = rest.strip()
        elif key == "SF":
            if record:
                raise Malformed(f"{CUT_SHORT}: the record before line {number} has no end")
            record = _Record(rest.strip(), test)
            tests.add(test)
        elif record and key.startswith("end_of_record"):
            entries.append(record.close())
            record = None
        elif record:
            try:
                record.read(key, rest.split(","))
            except (ValueError, IndexError, OverflowError) as error:
                damage = CUT_SHORT if number == len(rows) else f"is damaged at line {number}"
                raise Malformed(damage) from error
        elif key == "DA":
            raise Malformed(f"is damaged at line {number}, which belongs to no file")
    if record or rows[-1].startswith("TN:"):
        raise Malformed(f"{CUT_SHORT}: its last record has no end")
    if len(tests) == 1:  # The name of a whole suite tells no test from another.
        for entry in entries:
            entry.lines.tests = {}
    return Report(entries)
