"""Copies as a scan reports them: joined into groups, weighed by risk, and as a share of the code."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from faultcast.code.duplicates.search import Copies
from faultcast.code.results.duplicates import Duplicate, Duplication, Occurrence
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.source.units import SourceFile

_Span = tuple[str, int, int]


def summarise_copies(
    copies: Copies, files: Mapping[str, SourceFile], functions: Sequence[FunctionRisk], scanned: Iterable[str]
) -> Duplication:
    """`files` and `functions` are those of the whole project, and `scanned` the paths that were asked for."""
    by_file: dict[str, list[FunctionRisk]] = defaultdict(list)
    for function in functions:
        by_file[function.path].append(function)
    marked: dict[str, set[int]] = defaultdict(set)
    groups: list[Duplicate] = []
    listed: dict[str, list[tuple[Occurrence, Duplicate]]] = defaultdict(list)

    def group_at(path: str, start: int, end: int) -> Duplicate | None:
        """The one with nearly these lines."""
        for known, group in listed[path]:
            if known.end_line < start or end < known.start_line:
                continue
            shared = min(end, known.end_line) - max(start, known.start_line) + 1
            if 4 * shared >= 3 * max(end - start + 1, known.end_line - known.start_line + 1):
                return group
        return None

    pairs = [(paths, copy) for paths, found in copies.items() for copy in found]
    for (path, other), copy in sorted(pairs, key=lambda pair: pair[1].start - pair[1].end):
        spans = (path, copy.start, copy.end), (other, copy.other_start, copy.other_end)
        own = [group_at(*span) for span in spans]
        if (group := own[0] or own[1]) is None:
            lines = files[path].code_lines.count(1, copy.start - 1, copy.end)
            groups.append(group := Duplicate([], lines, copy.renamed, copy.is_substantial))
        elif own[0] and own[1] and own[0] is not own[1]:
            for occurrence in own[1].occurrences:
                entries = listed[occurrence.path]
                entries[:] = [(each, group if each is occurrence else its) for each, its in entries]
            group.occurrences += own[1].occurrences
            group.renamed |= own[1].renamed
            own[1].occurrences = []
        group.renamed |= copy.renamed
        for span, known in zip(spans, own, strict=True):
            marked[span[0]].update(range(span[1], span[2] + 1))
            if known is None:
                group.occurrences.append(occurrence := _occurrence(span, by_file[span[0]]))
                listed[span[0]].append((occurrence, group))
    groups = [group for group in groups if group.occurrences]
    for group in groups:
        group.occurrences.sort(key=lambda each: (-each.expected_fixes, each.path, each.start_line))
        group.expected_fixes = round(sum(each.expected_fixes for each in group.occurrences), 4)
    groups.sort(key=lambda group: (not group.substantial, -group.expected_fixes))
    counts = {path: sum(files[path].code_lines[n - 1] for n in marked[path]) for path in sorted(marked)}
    return Duplication(0.0, 0, counts, groups).within({path: files[path].metrics.loc for path in scanned})


def _occurrence(span: _Span, functions: list[FunctionRisk]) -> Occurrence:
    path, start, end = span
    touched = [each for each in functions if each.start_line <= end and start <= each.end_line]
    shared = [(min(end, each.end_line) - max(start, each.start_line) + 1, each) for each in touched]
    expected = sum((each.risk * lines / (each.end_line - each.start_line + 1) for lines, each in shared), 0.0)
    # The one that holds most of the block, and of those the innermost.
    _, holder = max(shared, key=lambda pair: (pair[0], pair[1].start_line), default=(0, None))
    return Occurrence(path, start, end, holder.name if holder else None, round(expected, 4))
