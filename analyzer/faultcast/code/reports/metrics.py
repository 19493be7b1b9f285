"""The result of `faultcast metrics` as a table for the terminal, or as CSV."""

import heapq
from collections.abc import Sequence

import msgspec

from faultcast.code.source.survey import MeasuredFunction, Survey
from faultcast.code.source.units import Metrics
from faultcast.output.csv_text import to_csv
from faultcast.output.figures import columns
from faultcast.output.terminal import plural, printable

_HEADER = ("v(g)", "cognitive", "nesting", "loc", "volume", "effort", "MI")
_LISTED_FILES = 10


def metrics_csv(survey: Survey, *, modules: bool = False) -> str:
    measures = Metrics.__struct_fields__
    if modules:
        return to_csv(
            ("path", "language", "functions", *measures),
            ((m.path, m.language, m.functions, *msgspec.structs.astuple(m.metrics)) for m in survey.modules),
        )
    return to_csv(
        ("path", "name", "language", "start_line", "end_line", "cell", *measures),
        (
            (
                f.path,
                f.name,
                f.language,
                f.start_line,
                f.end_line,
                f.cell,
                *msgspec.structs.astuple(f.metrics),
            )
            for f in survey.functions
        ),
    )


def metrics_text(survey: Survey, *, top: int | None = None, modules: bool = False) -> str:
    """All rows in the order of the files, or the `top` most complex."""
    if modules:
        rows = [(module.metrics, module.path) for module in survey.modules]
    else:
        rows = [(function.metrics, _label(function)) for function in survey.functions]
    if top is not None:
        rows = heapq.nlargest(top, rows, key=lambda row: (row[0].cyclomatic, row[0].loc))
    lines = [*_table(rows, "file" if modules else "function"), ""] if rows else []
    return "\n".join([*lines, _summary(survey), *metrics_notes(survey), ""])


def metrics_notes(survey: Survey) -> list[str]:
    """What was left out, or may have been."""
    skipped = [f"{entry.path}: {entry.reason}" for entry in survey.skipped]
    damaged = [f"{module.path}:{module.error_line}" for module in survey.modules if module.damaged]
    return [
        *_section("Skipped", skipped),
        *_section("Read despite syntax errors or macros, so a function may be missing", damaged),
    ]


def _section(title: str, entries: list[str]) -> list[str]:
    if not entries:
        return []
    lines = [f"{title}:", *(f"  {printable(entry)}" for entry in entries[:_LISTED_FILES])]
    if len(entries) > _LISTED_FILES:
        lines.append(f"  and {len(entries) - _LISTED_FILES:,} more; --format json lists all")
    return lines


def _label(function: MeasuredFunction) -> str:
    cell = f" (cell {function.cell})" if function.cell else ""
    return f"{function.path}:{function.start_line}{cell}  {function.name}"


def _table(rows: Sequence[tuple[Metrics, str]], subject: str) -> list[str]:
    cells: list[tuple[str, ...]] = [(*_HEADER, subject)]
    for m, label in rows:
        rounded = map(round, (m.halstead_volume, m.halstead_effort, m.maintainability))
        cells.append((*map(str, (m.cyclomatic, m.cognitive, m.nesting, m.loc, *rounded)), printable(label)))
    return columns(cells, left=1, indent=0)


def _summary(survey: Survey) -> str:
    count, files = len(survey.functions), len(survey.modules)
    lines = sum(module.metrics.loc for module in survey.modules)
    summary = f"{plural(count, 'function')} in {plural(files, 'file')}, {plural(lines, 'line')} of code."
    if count:
        complexities = sorted(function.metrics.cyclomatic for function in survey.functions)
        summary += f" v(g): median {complexities[count // 2]}, highest {complexities[-1]}."
    return summary
