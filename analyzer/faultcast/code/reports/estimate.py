"""The early estimate as text, a table or a picture."""

from typing import TYPE_CHECKING

from faultcast.code.results.estimate import EstimateResult
from faultcast.output.csv_text import to_csv
from faultcast.output.figures import chance, columns
from faultcast.output.plots import COLOURS, ImageFormat, plain, render
from faultcast.output.terminal import plural, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MEANINGS = {
    "z1": "conditionals inside loops, weighted",
    "z2": "branches outside loops",
    "z3": "links to own modules",
    "z4": "links to libraries",
    "z5": "input and output statements",
    "z6": "arithmetic and logic operators",
    "z7": "comparisons, assignments, declarations",
    "z8": "comment lines",
    "z9": "loops without a conditional, weighted",
}
_MOST_BARS = 9
_LONGEST_PATH = 36


def estimate_text(result: EstimateResult, top: int = 10) -> str:
    loc = sum(module.loc for module in result.modules)
    size = f", {plural(len(result.modules), 'file')}, {plural(loc, 'line')} of code" if result.modules else ""
    rows = [
        (
            f"{count:,.12g}",
            f"{result.coefficients[name]:g}",
            f"{result.terms[name]:,.4f}",
            f"{name} {_MEANINGS[name]}",
        )
        for name, count in result.counts.items()
    ]
    others = (
        f"{name} {value:,.1f}"
        for name, value in result.by_program_type.items()
        if name != result.program_type
    )
    lines = [
        f"Expected defects: {result.expected_defects:,.4f} ({result.program_type}{size})",
        f"Chance of a clean run: {chance(result.reliability)} (gamma {result.gamma:g})",
    ]
    if result.failure_rate is not None:
        lines.append(
            f"Failure rate: {result.failure_rate:.6g} per second, for runs of {result.run_seconds:g} s"
        )
    lines += ["", *columns([("Count", "Coefficient", "Defects", ""), *rows], left=1), ""]
    if len(result.modules) > 1:
        files = [
            (f"{m.expected_defects:,.2f}", f"{m.loc:,}", printable(m.path)) for m in result.modules[:top]
        ]
        lines += [*columns([("Defects", "Lines", "File"), *files], left=1), ""]
    lines.append(f"As another type of program: {', '.join(others)}.")
    if result.halstead_defects is not None:
        lines.append(f"Baseline, Halstead's volume / 3000: {result.halstead_defects:,.1f}.")
    lines.append("The coefficients are not fitted to your code: use the figure to compare, not to predict.")
    return "\n".join(lines) + "\n"


def estimate_csv(result: EstimateResult) -> str:
    """A row for each file, after one for the whole, which has no path."""
    lines = sum(module.loc for module in result.modules) if result.modules else None
    whole = "total", None, None, lines, *result.counts.values(), result.expected_defects
    files = [
        ("file", m.path, m.language, m.loc, *m.counts.values(), m.expected_defects) for m in result.modules
    ]
    return to_csv(("row", "path", "language", "loc", *result.counts, "expected_defects"), [whole, *files])


def estimate_plot(result: EstimateResult, format_name: ImageFormat, *, title: str = "") -> bytes:
    panels = {
        "Defects, by count": [(f"{name} {_MEANINGS[name]}", term) for name, term in result.terms.items()]
    }
    if len(result.modules) > 1:
        panels["Defects, by file"] = [(m.path, m.expected_defects) for m in result.modules[:_MOST_BARS]]

    def paint(figure: "Figure") -> None:
        heights = [len(bars) + 1 for bars in panels.values()]
        column = figure.subplots(len(panels), squeeze=False, height_ratios=heights)[:, 0]
        for axes, (label, bars) in zip(column, panels.items(), strict=True):
            _draw_bars(axes, label, bars)

    height = 0.6 + sum(0.8 + 0.28 * len(bars) for bars in panels.values())
    heading = f"{title[:36]}: {result.expected_defects:,.1f} defects expected ({result.program_type})"
    return render(paint, format_name, size=(8, height), title=heading.lstrip(": "))


def _draw_bars(axes: "Axes", label: str, bars: list[tuple[str, float]]) -> None:
    values = [value for _, value in bars]
    names = [
        plain(name if len(name) <= _LONGEST_PATH + 8 else f"…{name[-_LONGEST_PATH:]}") for name, _ in bars
    ]
    drawn = axes.barh(range(len(bars)), values, color=[COLOURS[0 if value >= 0 else 2] for value in values])
    axes.bar_label(drawn, fmt="{:,.2f}", padding=3, fontsize=9)
    axes.set_yticks(range(len(bars)), names)
    axes.invert_yaxis()
    axes.margins(x=0.16)
    axes.set_xlabel(label)
    axes.spines[["top", "right"]].set_visible(False)
