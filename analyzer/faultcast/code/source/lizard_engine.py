"""Metrics from lizard: for the languages that have no module here, and for `--engine lizard`."""

import contextlib
import io
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from typing import Any

import lizard

from faultcast.code.source.brackets import may_be_unbalanced
from faultcast.code.source.decoding import Unreadable
from faultcast.code.source.fingerprint import bare
from faultcast.code.source.formulas import Tokens, derive_metrics
from faultcast.code.source.languages import suffix_of
from faultcast.code.source.lines import Lines
from faultcast.code.source.lizard_gaps import first_missed, respelt
from faultcast.code.source.units import Function, SourceFile
from faultcast.code.source.walker import UNCOUNTED_TOKENS

# For the suffixes that lizard does not know.
_SUFFIXES = {
    "python": ".py",
    "typescript": ".ts",
    "cpp": ".cpp",
    "ruby": ".rb",
    "php": ".php",
    "objectivec": ".m",
}
_NAME = re.compile(r"[^\W\d]\w*")


class _CommentFinder:
    """A lizard extension that notes where the comments are, before lizard drops them."""

    ordering_index = 0

    def __init__(self, source: bytes) -> None:
        self._source = source
        self.spans: list[tuple[int, int]] = []

    def __call__(self, tokens: Iterator[str], reader: Any) -> Iterator[str]:
        place = 0
        for token in tokens:
            text = token.encode()
            start = self._source.find(text, place, place + len(text) + 10_000)
            if start >= 0 and not token.isspace():
                place = start + len(text)
                if reader.get_comment_from_token(token) is not None:
                    self.spans.append((start, place))
            yield token


def measure(path: str, language: str, source: bytes, *, own_numbers: bool) -> SourceFile:
    """Unless `own_numbers`, Halstead's tokens are counted as in the native languages."""
    source = source if own_numbers else respelt(language, source)
    comments = _CommentFinder(source)
    suffix = suffix_of(path)
    if suffix == ".h" or lizard.get_reader_for("file" + suffix) is None:
        suffix = _SUFFIXES.get(language, suffix)
    analyzer = lizard.FileAnalyzer([comments, *lizard.get_extensions(["halstead", "cognitive", "nd"])])
    try:
        with contextlib.redirect_stderr(io.StringIO()) as complaints:
            found = analyzer.analyze_source_code("file" + suffix, source.decode())
    except Exception as error:
        raise Unreadable(f"cannot be parsed: lizard stopped with {type(error).__name__}") from error
    if complaints.getvalue():
        raise Unreadable("cannot be parsed: lizard gave up")
    lines = Lines(source, comments.spans)
    # lizard takes any text, so garbage has to be told some other way.
    if not found.function_list and may_be_unbalanced(lines.code):
        raise Unreadable("cannot be parsed: its brackets do not pair up")
    functions: list[Function] = []
    around: list[int] = []
    operators: Counter[str] = Counter()
    operands: Counter[str] = Counter()
    # Where it loses its place, lizard lists the code outside all functions as one, or even as several.
    entries = [entry for entry in found.function_list if own_numbers or entry.name != "*global*"]
    for entry in sorted(entries, key=lambda entry: (entry.start_line, -entry.end_line)):
        function = _function(entry, lines, own_numbers)
        while around and functions[around[-1]].end_line < max(function.end_line, function.start_line + 1):
            around.pop()
        function.parent = around[-1] if around else -1
        around.append(len(functions))
        functions.append(function)
        operators.update(function.operators)
        operands.update(getattr(entry, "_halstead_operands", {}))
    metrics = derive_metrics(
        _tokens(operators, operands),
        loc=found.nloc,
        cyclomatic=max(1, sum(function.metrics.cyclomatic for function in functions)),
        flow_branches=max(1, sum(function.metrics.flow_branches for function in functions)),
        nesting=max((function.metrics.nesting for function in functions), default=0),
        cognitive=sum(function.metrics.cognitive for function in functions),
        comment_lines=lines.has_comment.count(1),
    )
    result = SourceFile(language, metrics, functions, lines.has_code, lines.directives())
    result.error_line = first_missed(language, lines, functions)
    result.damaged = bool(result.error_line)
    return result


def _tokens(operators: Counter[str], operands: Counter[str]) -> Tokens:
    return (len(operators), len(operands), operators.total(), operands.total())


def _function(entry: Any, lines: Lines, own_numbers: bool) -> Function:
    operands: Counter[str] = Counter(getattr(entry, "_halstead_operands", ()))
    operators: Counter[str] = Counter(getattr(entry, "_halstead_operators", ()))
    if not own_numbers:
        operators = Counter({token: n for token, n in operators.items() if token not in UNCOUNTED_TOKENS})
    start = min(max(1, entry.start_line), max(1, len(lines.has_code)))
    end = min(max(start, entry.end_line), max(start, len(lines.has_code)))
    metrics = derive_metrics(
        _tokens(operators, operands),
        loc=entry.nloc,
        cyclomatic=entry.cyclomatic_complexity,
        flow_branches=2 * entry.cyclomatic_complexity - 1,
        nesting=getattr(entry, "max_nesting_depth", 0),
        cognitive=entry.cognitive_complexity,
        comment_lines=lines.has_comment.count(1, start - 1, end),
        parameters=len(entry.parameters),
    )
    name = entry.name if own_numbers else entry.name.replace("::", ".")
    own_name = name.rpartition(".")[2]
    tokens = [f"{token} {count}" for token, count in (operands + operators).items() if token != own_name]
    text = lines.code[lines.starts[start - 1] : lines.starts[min(end, len(lines.starts) - 1)]]
    return Function(
        name or "(anonymous)",
        start,
        end,
        metrics,
        names=" ".join(filter(_NAME.fullmatch, operands)),
        operators=dict(operators),
        body_hash=zlib.crc32(" ".join(tokens).encode(), zlib.crc32(bare(text, own_name.encode()))),
    )
