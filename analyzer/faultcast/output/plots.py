"""Curves as SVG or PNG."""

import io
import math
import os
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from faultcast.errors import FaultcastError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ImageFormat = Literal["svg", "png"]

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
# Matplotlib's settings are global, and a server draws from several threads.
_DRAWING = threading.Lock()


@dataclass(frozen=True)
class Curve:
    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: Literal["line", "dashed", "points", "steps"] = "line"
    band: tuple[Sequence[float], Sequence[float]] | None = None
    """Lower and upper ends of an interval around `y`."""


@dataclass(frozen=True)
class Panel:
    y_label: str
    curves: Sequence[Curve]
    log_y: bool = False


def image_format(path: str) -> ImageFormat:
    """The format that a file's name asks for. Call it before the slow work."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in (".svg", ".png"):
        raise FaultcastError(f"Cannot draw to {path}: end the name with .svg or .png.")
    return "svg" if suffix == ".svg" else "png"


def draw(
    panels: Sequence[Panel],
    format_name: ImageFormat,
    *,
    title: str = "",
    x_label: str = "Time",
    log_x: bool = False,
) -> bytes:
    """Panels one above another on a shared x axis."""

    def paint(figure: "Figure") -> None:
        column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, panel in zip(column, panels, strict=True):
            _draw_panel(axes, panel, log_x)
        column[-1].set_xlabel(plain(x_label))

    return render(paint, format_name, size=(7.5, 1.4 + 2.6 * len(panels)), title=title)


def render(
    paint: Callable[["Figure"], None], format_name: ImageFormat, *, size: tuple[float, float], title: str = ""
) -> bytes:
    """Any picture, `size` inches wide and high. The same picture gives the same bytes."""
    import matplotlib.style
    from matplotlib.figure import Figure

    # "default" sets aside the user's matplotlibrc, which could send labels through LaTeX.
    style = matplotlib.style.context(
        ["default", {"text.parse_math": False, "svg.hashsalt": "faultcast", "svg.fonttype": "none"}]
    )
    with _DRAWING, style, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Missing glyphs and flat curves are nothing a user can act on.
        figure = Figure(figsize=size, dpi=130, layout="constrained")
        paint(figure)
        if title:
            figure.suptitle(plain(title))
        stream = io.BytesIO()
        metadata = {"Date": None, "Creator": None} if format_name == "svg" else {"Software": None}
        figure.savefig(stream, format=format_name, metadata=metadata)
    return stream.getvalue()


def _draw_panel(axes: "Axes", panel: Panel, log_x: bool) -> None:
    from matplotlib.ticker import FuncFormatter, NullFormatter

    lines = []
    for position, curve in enumerate(panel.curves):
        colour = COLOURS[position % len(COLOURS)]
        lines += axes.plot(
            curve.x,
            curve.y,
            color=colour,
            linestyle={"points": "none", "dashed": "--"}.get(curve.style, "-"),
            drawstyle="steps-post" if curve.style == "steps" else "default",
            marker="o" if curve.style == "points" or len(curve.x) < 12 else "",
            markersize=3.5,
        )
        if curve.band is not None:
            axes.fill_between(curve.x, *curve.band, color=colour, alpha=0.15, linewidth=0)
    axes.ticklabel_format(useOffset=False, scilimits=(-3, 6))
    if log_x:
        axes.set_xscale("log", nonpositive="mask")
    if panel.log_y and any(0 < value < math.inf for curve in panel.curves for value in curve.y):
        axes.set_yscale("log", nonpositive="mask")
    for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        if axis.get_scale() == "log":
            # The stock labels are mathtext, which is switched off.
            short = FuncFormatter(lambda value, _: f"{value:.6g}")
            axis.set_major_formatter(short)
            axis.set_minor_formatter(short if high < 10 * low else NullFormatter())
    axes.set_ylabel(plain(panel.y_label))
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    if len(lines) > 1:
        # A leading space keeps Matplotlib from hiding labels that start with an underscore.
        axes.legend(lines, [f" {plain(curve.label)}" for curve in panel.curves], frameon=False)


def plain(text: str) -> str:
    """Control characters are not allowed in SVG."""
    printable = "".join(character if character.isprintable() else " " for character in text[:400])
    return printable if len(printable) <= 80 else f"{printable[:79]}…"
