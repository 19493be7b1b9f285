"""What reading one source file yields. Nothing here depends on the file's path or on git."""

from typing import Literal

import msgspec


class Metrics(msgspec.Struct, frozen=True, gc=False):
    """The measures of a function or a whole file."""

    loc: int
    cyclomatic: int
    flow_branches: int
    halstead_length: int
    halstead_volume: float
    halstead_effort: float
    halstead_intelligence: float
    halstead_difficulty: float = 0.0
    halstead_vocabulary: int = 0
    halstead_time: float = 0.0
    halstead_bugs: float = 0.0
    distinct_operators: int = 0
    distinct_operands: int = 0
    total_operators: int = 0
    total_operands: int = 0
    nesting: int = 0
    cognitive: int = 0
    maintainability: float = 0.0
    comment_lines: int = 0
    parameters: int = 0


class Function(msgspec.Struct, gc=False):
    name: str
    """Qualified within its file, such as `Cart.total`."""
    start_line: int
    end_line: int
    metrics: Metrics
    parent: int = -1
    """Index of the enclosing function in `SourceFile.functions`, or -1."""
    names: str = ""
    """The distinct identifiers that the function uses, separated by spaces."""
    operators: dict[str, int] = {}
    """How often each keyword and operator occurs."""
    body_hash: int = 0
    """Equal for bodies that differ only in layout, comments, nested functions and the function's own name."""
    is_test: bool = False
    """A test that lives among product code, such as Rust's `#[cfg(test)]`."""
    cell: int | None = None
    """The notebook cell, from 1."""


class Directive(msgspec.Struct, gc=False):
    """A `faultcast: ...` comment."""

    line: int
    text: str
    """What follows `faultcast:`, without the comment's closing marks."""


class SourceFile(msgspec.Struct, gc=False):
    language: str
    metrics: Metrics
    functions: list[Function]
    """In order of their start, so a parent precedes its children."""
    code_lines: bytes = b""
    """One byte for each line of the file: 1 where it holds code, else 0."""
    directives: list[Directive] = []
    generated: bool = False
    damaged: bool = False
    """The parser recovered from errors."""
    error_line: int = 0
    """Where it met the first one."""
    links: bytes = b""
    """Imports, classes and call sites, packed: only the call graph decodes them."""


class Skipped(msgspec.Struct, frozen=True, gc=False):
    path: str
    reason: str


class SkippedThisTime(Skipped, frozen=True, gc=False):
    """After a failure that may not happen again, so a result that lacks the file must not be cached."""


class LeftOut(msgspec.Struct, frozen=True, gc=False):
    """A source file that is not product code."""

    path: str
    kind: Literal["test", "vendored", "generated", "example", "excluded"]
    reason: str


class Outcome(msgspec.Struct, gc=False):
    """What a worker answers and the cache keeps: the file's result, or the reason to skip it."""

    file: SourceFile | None = None
    reason: str = ""
    lasting: bool = True
    """False for a crash, a time-out or a failed read, which may not happen again and is never cached."""
