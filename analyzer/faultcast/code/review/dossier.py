"""What is known of a function that an agent could not quickly find out by itself."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from faultcast.code.coverage.reading import read_coverage
from faultcast.code.coverage.survivors import read_probe
from faultcast.code.crashes.counting import Crashes
from faultcast.code.project.files import Project
from faultcast.code.review.subjects import Subject
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of
from faultcast.output.terminal import percent, printable

_LISTED, _LONGEST_ITEM = 6, 160
_LARGEST_TEST_FILE = 2_000_000


class Dossiers:
    def __init__(
        self,
        project: Project,
        analysis: Analysis,
        coverage: Sequence[str],
        probe: str | None,
        crashes: Crashes | None,
    ) -> None:
        self._project, self._analysis = project, analysis
        self._coverage = read_coverage(project, coverage)
        self._survivors = read_probe(probe).survivors if probe else []
        self._crashes = crashes.functions if crashes else []

    def notices(self) -> list[str]:
        return self._coverage.notices() if self._coverage else []

    def facts(self, subject: Subject) -> Iterator[str]:
        function, history = subject.function, subject.function.history
        yield f"Risk {percent(function.risk)}: {'; '.join(function.reasons) or 'nothing stands out'}"
        fixes = [f"{fix.date} {fix.commit[:9]} {fix.title}" for fix in history.latest_fixes]
        lists = {
            f"Latest of its {history.fixes} past fixes": fixes,
            "In use it": [
                each.sentence() + "".join(f", called by {caller}" for caller in each.callers[:1])
                for each in self._crashes
                if (each.path, each.function) == (function.path, function.name)
            ],
            "Called by": self._places(self._callers[self._node(subject), True]),
            "Perhaps called by": self._places(self._callers[self._node(subject), False]),
            "Overrides, or is overridden by": self._places(self._overrides[self._node(subject)]),
            "Tests": self._tests(subject),
            "Lines that no test runs": self._untested(subject),
            "No test fails if": [
                f"line {fault.line} becomes `{fault.after}`"
                for fault in self._survivors
                if (fault.path, fault.function) == (function.path, function.name)
            ],
        }
        for label, items in lists.items():
            if items:
                more = f"; and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
                shown = (printable(item)[:_LONGEST_ITEM] for item in items[:_LISTED])
                yield f"{label}: {'; '.join(shown)}{more}"

    def _node(self, subject: Subject) -> int:
        return self._nodes.get(
            (subject.function.path, subject.function.name, subject.function.start_line), -1
        )

    @cached_property
    def _nodes(self) -> dict[tuple[str, str, int], int]:
        nodes = enumerate(self._analysis.graph.nodes)
        return {(node.path, node.name, self._line(number)): number for number, node in nodes}

    def _line(self, number: int) -> int:
        node = self._analysis.graph.nodes[number]
        return self._analysis.files[node.path].functions[node.index].start_line if node.index >= 0 else 1

    def _places(self, numbers: list[int]) -> list[str]:
        """The riskiest first."""
        nodes, risks = self._analysis.graph.nodes, self._analysis.node_risks
        ranked = sorted(set(numbers), key=lambda number: (-risks[number], number))
        return [f"{nodes[number].name} ({nodes[number].path}:{self._line(number)})" for number in ranked]

    @cached_property
    def _callers(self) -> defaultdict[tuple[int, bool], list[int]]:
        """By the callee, and by whether the call is certain."""
        callers = defaultdict[tuple[int, bool], list[int]](list)
        for call in self._analysis.graph.calls:
            callers[call.callee, call.certain] += [call.caller] * (call.caller != call.callee)
        return callers

    @cached_property
    def _overrides(self) -> defaultdict[int, list[int]]:
        related = defaultdict[int, list[int]](list)
        for method, inherited in self._analysis.graph.overrides:
            related[method].append(inherited)
            related[inherited].append(method)
        return related

    def _untested(self, subject: Subject) -> list[str]:
        function = subject.function
        lines = self._coverage.of(function.path) if self._coverage else None
        runs = lines.untested_runs(range(function.start_line, function.end_line + 1)) if lines else []
        return [f"{first}-{last}" if last > first else str(first) for first, last in runs]

    def _tests(self, subject: Subject) -> list[str]:
        """Those that a coverage report names; else the files named after its own, then those that name it."""
        function = subject.function
        lines = self._coverage.of(function.path) if self._coverage else None
        if lines and (named := lines.tests_of(range(function.start_line + 1, function.end_line + 1))):
            return sorted(named)
        stem = _stem(function.path)
        names = [part for part in function.name.split(".") if len(part) > 3 and part.isidentifier()]
        word = next((name for name in reversed(names) if not name.startswith("__")), "").encode()
        pattern = re.compile(rb"%s\b(?<!\w%s)" % (word, word))
        weights = {
            path: (_stem(path) == stem, len(pattern.findall(text)) if word else 0)
            for path, text in self._test_files.items()
        }
        return sorted((path for path in weights if any(weights[path])), key=weights.__getitem__, reverse=True)

    @cached_property
    def _test_files(self) -> dict[str, bytes]:
        paths = (path for path in self._project.paths() if language_of(path) and role_of(path) == "test")
        sound = (path for path in paths if not (self._project.root / path).is_symlink())
        return {path: (self._project.read(path) or b"")[:_LARGEST_TEST_FILE] for path in sound}


def _stem(path: str) -> str:
    return re.sub(r"^test_|(_test|_spec|Tests?)?\..*", "", posixpath.basename(path))
