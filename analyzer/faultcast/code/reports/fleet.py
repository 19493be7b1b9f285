"""A fleet as text, Markdown and CSV."""

from faultcast.code.reports.markdown.escaping import code, prose, table
from faultcast.code.reports.owners import owners_markdown, owners_text
from faultcast.code.reports.scan_text import place_of
from faultcast.code.results.fleet import FleetResult, RepositoryRisk
from faultcast.output.csv_text import to_csv
from faultcast.output.figures import columns
from faultcast.output.terminal import Pen, percent, plural, printable

_HEADER = ("Flagged", "Functions", "Mean risk", "Expected fixes", "Repository")
_CSV_FIELDS = (
    "name", "revision", "history", "model", "threshold", "files", "lines", "functions", "flagged",
    "expected_fixes", "per_run", "skipped",
)  # fmt: skip


def to_text(result: FleetResult, *, colour: bool = False) -> str:
    pen = Pen(colour)
    lines = [pen.bold(_headline(result)), *(pen.dim(printable(meaning)) for meaning in meanings(result))]
    if result.repositories:
        rows = [
            (*_figures(found), printable(found.name) + caveats_of(found)) for found in result.repositories
        ]
        header, *body = columns([_HEADER, *rows], left=1)
        lines += ["", pen.bold(header), *body, *owners_text(result.owners, pen)]
    if result.functions:
        lines += ["", pen.bold("Likeliest to need a fix") + pen.dim("  (! flagged)")]
    for function in result.functions:
        risk = f"{'!' if function.flagged else ' '} {percent(function.risk):>4}"
        where = (
            f"{printable(function.repository)}  {place_of(function)}  {pen.bold(printable(function.name))}"
        )
        lines.append(f"{pen.red(risk) if function.flagged else risk}  {where}")
        lines.append(pen.dim(f"        {printable('; '.join(function.reasons))}"))
    if result.failed:
        lines += ["", pen.bold("Not scanned")]
        lines += [printable(f"  {failure.name}: {failure.reason}") for failure in result.failed]
    return "\n".join(lines) + "\n"


def to_markdown(result: FleetResult) -> str:
    lines = ["## Faultcast fleet", "", f"{_headline(result)}."]
    if result.repositories:
        rows = [(*_figures(r), code(r.name, in_table=True) + caveats_of(r)) for r in result.repositories]
        lines += ["", *table(_HEADER, rows, right=range(4)), *owners_markdown(result.owners)]
    if result.functions:
        rows = [
            (
                f"**{percent(f.risk)}** 🚩" if f.flagged else percent(f.risk),
                code(f.repository, in_table=True),
                f"{code(f.name, in_table=True)}<br>{code(place_of(f), in_table=True)}",
                prose("; ".join(f.reasons), in_table=True),
            )
            for f in result.functions
        ]
        header = ("Risk", "Repository", "Function", "Reasons")
        lines += ["", "### Likeliest to need a fix", "", *table(header, rows, right=(0,))]
    if result.failed:
        lines += ["", "### Not scanned", ""]
        lines += [f"- {code(failure.name)}: {prose(failure.reason)}" for failure in result.failed]
    for note in (*meanings(result), *result.notices):
        lines += ["", prose(note)]
    return "\n".join(lines) + "\n"


def to_table(result: FleetResult) -> str:
    """One CSV row for each repository, the failed ones too."""
    scanned = [(*(getattr(found, field) for field in _CSV_FIELDS), None) for found in result.repositories]
    failed = [(failure.name, *[None] * (len(_CSV_FIELDS) - 1), failure.reason) for failure in result.failed]
    return to_csv((*_CSV_FIELDS, "error"), [*scanned, *failed])


def _headline(result: FleetResult) -> str:
    functions = plural(sum(found.functions for found in result.repositories), "function")
    flagged = sum(found.flagged for found in result.repositories)
    repositories = plural(len(result.repositories), "repository", "repositories")
    failed = f"; {len(result.failed):,} more could not be scanned" if result.failed else ""
    return f"{functions} in {repositories}: {f'{flagged:,}' if flagged else 'none'} flagged{failed}"


def meanings(result: FleetResult) -> list[str]:
    models = dict.fromkeys(
        (found.model, found.risk_means) for found in result.repositories if found.functions
    )
    return [f"Risk is the chance that {means} (model: {model})." for model, means in models]


def _figures(found: RepositoryRisk) -> tuple[str, ...]:
    mean = f"{found.mean_risk:.1%}" if found.functions else "-"
    return f"{found.flagged:,}", f"{found.functions:,}", mean, f"{found.expected_fixes:,.1f}"


def caveats_of(found: RepositoryRisk) -> str:
    caveats = {"shallow": ["shallow history"], "none": ["no history"]}.get(found.history, [])
    caveats += [f"{plural(found.skipped, 'file')} skipped"] if found.skipped else []
    return f" ({', '.join(caveats)})" if caveats else ""
