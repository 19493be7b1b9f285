"""Changed code for which a report has no line, though it tells whether the code ran."""

import re
from collections.abc import Collection

from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.source.decoding import to_utf8
from faultcast.code.source.languages import dialect_of
from faultcast.code.source.units import SourceFile

_NO_STATEMENT = re.compile(rb"(?:[][{}(),;:\s]|(?:else|end|try|finally)\b)*+")
# Every grammar names its kinds of node in this way.
_HOLDS_STATEMENTS = re.compile(
    r"block|body|comment|case|switch|compound_statement|(?:statement|declaration)_list"
    r"|^(?:then|else|elif|elsif|do|begin|finally|catch|except|module|program|source_file)(?:_clause)?$"
)
_STATEMENT = ("statement", "declaration", "definition")


def never_run(file: SourceFile, content: bytes) -> FileCoverage:
    """The code of a file that no test loads: its functions' bodies, or all of a script that decides."""
    source = to_utf8(content).split(b"\n")
    bodies = [
        range(min(f.start_line + 1, f.end_line), f.end_line + 1) for f in file.functions if not f.is_test
    ]
    if not file.functions and file.metrics.cyclomatic > 1:
        bodies = [range(1, len(source) + 1)]
    return FileCoverage({line: 0 for body in bodies for line in body if _has_statement(file, source, line)})


def with_continuations(
    lines: FileCoverage, path: str, file: SourceFile, content: bytes, changed: Collection[int]
) -> FileCoverage:
    """Many tools measure only a statement's first line. If that is unchanged, a changed one stands for it."""
    text = to_utf8(content)
    source, counted = text.split(b"\n"), set(changed)
    unmeasured = [n for n in sorted(changed) if n not in lines.hits and _has_statement(file, source, n)]
    grammar = dialect_of(path, file.language, text)[1] if unmeasured else None
    if grammar is None:
        return lines
    from faultcast.code.source.parsing import parse
    from faultcast.code.source.walker import walker_for

    root = parse(walker_for(grammar), text).tree.root_node
    extended = FileCoverage(dict(lines.hits), lines.branches, tests=dict(lines.tests))
    for line in unmeasured:
        start = line - 1, len(source[line - 1]) - len(source[line - 1].lstrip())
        node = root.descendant_for_point_range(start, (start[0], start[1] + 1))
        while node and node.parent and not _HOLDS_STATEMENTS.search(node.type):
            if (first := node.start_point.row + 1) in lines.hits:
                if first not in counted:
                    counted.add(first)
                    extended.hits[line], extended.tests[line] = (
                        lines.hits[first],
                        lines.tests.get(first, set()),
                    )
                break
            node = None if node.type.endswith(_STATEMENT) else node.parent
    return extended


def _has_statement(file: SourceFile, source: list[bytes], line: int) -> bool:
    is_code = file.code_lines[line - 1 : line] == b"\1" and line <= len(source)
    return is_code and not _NO_STATEMENT.fullmatch(source[line - 1])
