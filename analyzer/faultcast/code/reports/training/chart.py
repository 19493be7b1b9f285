"""A backtest as a picture, under the same verdict as its text."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from faultcast.code.results.training import BacktestResult, ChangeBacktestResult, RankingResult
from faultcast.output import plots
from faultcast.output.terminal import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TITLE_WIDTH = 115


def gain_chart(result: BacktestResult | ChangeBacktestResult, format_name: plots.ImageFormat) -> bytes:
    """How quickly each ranking finds what was fixed: by the functions or changes read, and by the lines."""
    things, found = ("functions", "functions") if isinstance(result, BacktestResult) else ("changes", "lines")

    def paint(figure: "Figure") -> None:
        told = (textwrap.fill(printable(text), _TITLE_WIDTH) for text in (result.summary, result.forecast))
        figure.suptitle("\n".join(filter(None, told)), x=0.01, ha="left", fontsize="medium")
        by_things, by_lines = figure.subplots(1, 2)
        _panel(by_things, result.rankings, [ranking.by_functions for ranking in result.rankings], things, 10)
        _panel(by_lines, result.rankings, [ranking.by_lines for ranking in result.rankings], "lines", 20)
        by_things.set_ylabel(f"% of fixed {things} found")
        by_lines.set_ylabel(f"% of fixed {found} found")
        by_lines.legend(frameon=False, loc="lower right", fontsize="small")

    return plots.render(paint, format_name, size=(9, 4.9))


def _panel(
    axes: "Axes", rankings: Sequence[RankingResult], curves: Sequence[list[float]], unit: str, mark: int
) -> None:
    steps = len(curves[0]) - 1
    for place, (ranking, curve) in enumerate(zip(rankings, curves, strict=True)):
        axes.plot(
            [100 * step / steps for step in range(steps + 1)],
            [100 * found for found in curve],
            "--" if ranking.name == "chance" else "-",
            color="#777777" if ranking.name == "chance" else plots.COLOURS[place],
            linewidth=1.2 if place else 2.0,
            zorder=2 if place else 3,
            label=ranking.about,
        )
    ours, *others = (curve[mark * steps // 100] for curve in curves)
    rival = rankings[1 + others.index(max(others))]
    axes.set_title(
        f"At {mark}%: Faultcast {ours:.0%}, {rival.about} {max(others):.0%}", loc="left", fontsize="medium"
    )
    axes.set(xlabel=f"% of {unit} read, best first", xlim=(0, 100), ylim=(0, 101))
    axes.axvline(mark, color="#bbbbbb", linewidth=0.8, zorder=1)
    axes.spines[["top", "right"]].set_visible(False)
