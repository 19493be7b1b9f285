"""A scan as a page."""

from faultcast.code.reports.backlog import backlog_markdown
from faultcast.code.reports.crashes import crashes_markdown
from faultcast.code.reports.duplicates import duplicates_markdown
from faultcast.code.reports.left_out import left_out_sentence
from faultcast.code.reports.markdown.escaping import code, table
from faultcast.code.reports.markdown.parts import (
    ROWS,
    ROWS_IN_VIEW,
    closing,
    marked_risk,
    meaning,
    named,
    reasons,
)
from faultcast.code.reports.owners import owners_markdown
from faultcast.code.reports.reliability import scan_sentence
from faultcast.code.reports.scan_text import most_expected_fixes
from faultcast.code.reports.untested import untested_markdown
from faultcast.code.results.scan import ScanResult
from faultcast.output.terminal import plural


def scan_to_markdown(result: ScanResult, *, top: int | None = None) -> str:
    rows = ROWS if top is None else top
    flagged = sum(function.flagged for function in result.functions)
    at = f" at {result.revision[:10]}" if result.revision else ""
    sizes = f"{plural(len(result.functions), 'function')} in {plural(len(result.modules), 'file')}{at}"
    lines = ["## Faultcast scan", "", f"{sizes}: {flagged or 'none'} flagged."]
    if result.functions and rows:
        lines += crashes_markdown(result.crashes, min(rows, ROWS_IN_VIEW))
        functions = [(marked_risk(f), named(f, in_table=True), reasons(f)) for f in result.functions[:rows]]
        lines += [
            "",
            "### Likeliest to need a fix",
            "",
            *table(("Risk", "Function", "Reasons"), functions, right=(0,)),
        ]
        lines += untested_markdown(result.coverage, min(rows, ROWS_IN_VIEW)) if result.coverage else []
        lines += [] if result.lint is None else backlog_markdown(result.lint, rows)
        modules = [
            (
                f"{m.expected_fixed:.1f}",
                code(m.path, in_table=True),
                f"{m.flagged_functions} of {m.functions}",
            )
            for m in most_expected_fixes(result)[: min(rows, ROWS_IN_VIEW)]
        ]
        lines += [
            "",
            "### Riskiest modules",
            "",
            *table(("Expected fixes", "Module", "Flagged"), modules, right=(0, 2)),
            *owners_markdown(result.owners),
            *duplicates_markdown(result.duplication, min(rows, ROWS_IN_VIEW)),
        ]
    if result.reliability.per_run is not None:
        lines += ["", f"**Reliability:** {scan_sentence(result.reliability, code)}"]
    left_out = [left_out_sentence(result.left_out)] if result.left_out else []
    lines += closing(result.skipped, [*result.notices, *left_out], ROWS)
    return "\n".join([*lines, "", f"<sub>{meaning(result)}</sub>"]) + "\n"
