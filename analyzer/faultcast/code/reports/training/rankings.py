"""Rankings side by side, as a table and as a chart."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from faultcast.code.results.training import Estimate, Measures, RankingResult
from faultcast.output import plots
from faultcast.output.terminal import Pen

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BAR = 40


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def rankings_table(rankings: Sequence[RankingResult], gain: Measures, over: str, pen: Pen) -> list[str]:
    """The first ranking is ours, and `gain` is its lead over another."""
    rows = [("Ranked by", "AUC", "in the top 10%", "in 20% of lines")]
    for ranking in rankings:
        found = ranking.measures
        rows.append((ranking.about, _auc(found.auc), _share(found.top_tenth), _share(found.fifth_of_lines)))
    rows.append((f"lead over {over}", *gains(gain)))
    heading, ours, *others = table(rows)
    return [pen.dim(heading), pen.bold(ours), *others]


def gains(gain: Measures) -> tuple[str, str, str]:
    auc, *shares = gain.auc, gain.top_tenth, gain.fifth_of_lines
    top, lines = (f"{100 * e.value:+.1f} ({100 * e.low:+.1f} to {100 * e.high:+.1f})" for e in shares)
    return f"{auc.value:+.3f} ({auc.low:+.3f} to {auc.high:+.3f})", top, lines


def _auc(estimate: Estimate) -> str:
    spread = f" ({estimate.low:.2f}-{estimate.high:.2f})" if estimate.low < estimate.high else ""
    return f"{estimate.value:.3f}{spread}"


def _share(estimate: Estimate) -> str:
    spread = f" ({100 * estimate.low:.0f}-{100 * estimate.high:.0f})" if estimate.low < estimate.high else ""
    return f"{estimate.value:.0%}{spread}"


def bars(rankings: Sequence[RankingResult], pen: Pen) -> list[str]:
    """The fixed functions in the top 10%."""
    shares = [ranking.measures.top_tenth.value for ranking in rankings]
    scale = _BAR / max(shares)
    ours, *others = table(
        [
            (r.about, f"{'█' * round(share * scale)} {share:.0%}")
            for r, share in zip(rankings, shares, strict=True)
        ]
    )
    return [pen.green(ours), *others]


def gain_chart(rankings: Sequence[RankingResult], format_name: plots.ImageFormat, title: str) -> bytes:
    """How quickly each ranking finds the fixed functions: by functions read, and by lines read."""

    def paint(figure: "Figure") -> None:
        by_functions, by_lines = figure.subplots(1, 2, sharey=True)
        for place, ranking in enumerate(rankings):
            shares = [100 * step / (len(ranking.by_lines) - 1) for step in range(len(ranking.by_lines))]
            for axes, curve in ((by_functions, ranking.by_functions), (by_lines, ranking.by_lines)):
                axes.plot(
                    shares,
                    [100 * found for found in curve],
                    "--" if ranking.name == "chance" else "-",
                    color="#777777" if ranking.name == "chance" else plots.COLOURS[place],
                    linewidth=1.2 if place else 2.6,
                    zorder=2 if place else 3,
                    label=ranking.about,
                )
        for axes, unit, mark in ((by_functions, "functions", 10), (by_lines, "lines", 20)):
            axes.set(xlabel=f"% of {unit} read, best first", xlim=(0, 100), ylim=(0, 101))
            axes.axvline(mark, color="#bbbbbb", linewidth=0.8, zorder=1)
            axes.spines[["top", "right"]].set_visible(False)
        by_functions.set_ylabel("% of fixed functions found")
        by_functions.legend(frameon=False, loc="lower right", fontsize="small")

    return plots.render(paint, format_name, size=(9, 4.2), title=title)
