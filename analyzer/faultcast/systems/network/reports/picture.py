"""The network with its weak points marked, beside the chance that each pair is apart."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from faultcast.output.plots import COLOURS, ImageFormat, plain, render
from faultcast.systems.network.reports.text import VERDICTS
from faultcast.systems.network.result import NetworkResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELLED = 40
_MOST_RELAXED = 300
_LONGEST_LABEL = 18
_BLUE, _RED, _GREEN = COLOURS[:3]


def network_picture(result: NetworkResult, format_name: ImageFormat, *, title: str = "") -> bytes:
    def paint(figure: "Figure") -> None:
        left, right = figure.subplots(1, 2, width_ratios=(5, 4))
        _draw_graph(figure, left, result)
        _draw_pairs(figure, right, result)

    verdict = VERDICTS[result.stable].lower() + ("" if result.exact else " (estimated)")
    return render(paint, format_name, size=(12, 5.8), title=f"{title[:50]}: {verdict}".lstrip(": "))


def _places(result: NetworkResult) -> dict[str, NDArray[np.float64]]:
    """Distances on the page follow the number of links between nodes."""
    import networkx as nx
    from scipy.sparse.csgraph import shortest_path

    graph = nx.empty_graph(result.nodes)
    graph.add_edges_from(result.edges)
    squares = shortest_path(nx.to_numpy_array(graph), unweighted=True) ** 2
    # Classical scaling gives a start with few crossings. The nudge parts nodes that would coincide.
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    spreads, directions = np.linalg.eigh(-centred / 2)
    start = directions[:, :-3:-1] * np.sqrt(np.maximum(spreads[:-3:-1], 0))
    start += np.random.default_rng(0).normal(0, 0.05, start.shape)
    places = dict(zip(result.nodes, start, strict=True))
    return nx.kamada_kawai_layout(graph, pos=places) if len(places) <= _MOST_RELAXED else places


def _label(name: str) -> str:
    return plain(name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…")


def _draw_graph(figure: "Figure", axes: "Axes", result: NetworkResult) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.ticker import PercentFormatter

    places = _places(result)
    small = len(places) <= _MOST_LABELLED
    # The most important link is drawn last, on top.
    rated = [(link.source, link.target, link.importance) for link in reversed(result.weakest_links)]
    links = rated or [(source, target, 0.0) for source, target in result.edges]
    importance = np.array([link[2] for link in links])
    most = importance.max() or 1.0
    lines = LineCollection(
        [(places[source], places[target]) for source, target, _ in links],
        array=importance,
        cmap=LinearSegmentedColormap.from_list("importance", ["#b0b7bd", COLOURS[4], _RED]),
        linewidths=(1.2 if small else 0.5) + 3 * importance / most,
    )
    lines.set_clim(0, most)
    axes.add_collection(lines)
    if rated:
        scale, shares = (
            axes.inset_axes((0.2, -0.05, 0.6, 0.03)),
            PercentFormatter(1, decimals=int(most < 0.1)),
        )
        label = "The share of all disconnections that a link causes"
        figure.colorbar(lines, scale, orientation="horizontal", label=label, format=shares)
    if new := result.best_new_link:
        # Bowed, or it would hide behind the links of a straight path.
        start, end = places[new.source], places[new.target]
        along = np.linspace(0, 1, 30)[:, None]
        bow = 0.3 * along * (1 - along) * (end - start)[::-1] * (1, -1)
        outward = np.copysign(1, bow[15] @ (start + end))
        axes.plot(
            *(start + along * (end - start) + outward * bow).T, "--", color=_GREEN, label="Best new link"
        )
    xs, ys = np.array(list(places.values())).T
    axes.scatter(xs, ys, s=70 if small else 8, color=_BLUE, zorder=3)
    weak_spots = [places[node] for node in result.single_point_nodes]
    weak_spots += [(places[source] + places[target]) / 2 for source, target in result.single_point_links]
    if weak_spots:
        xs, ys = np.array(weak_spots).T
        size = 130 if small else 20
        axes.scatter(xs, ys, s=size, color="black", marker="X", zorder=4, label="Single point of failure")
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}
    for name, (x, y) in places.items() if small else ():
        axes.annotate(
            _label(name), (x, y), (0, 8), textcoords="offset points", ha="center", fontsize=9, bbox=backing
        )
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, frameon=False)
    axes.margins(0.08)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _draw_pairs(figure: "Figure", axes: "Axes", result: NetworkResult) -> None:
    from matplotlib.colors import LogNorm, Normalize
    from matplotlib.ticker import FuncFormatter, NullFormatter

    size = len(result.nodes)
    apart = np.full((size, size), np.nan)
    first, second = np.triu_indices(size, 1)
    apart[first, second] = apart[second, first] = [pair.failure_probability for pair in result.pairs]
    least, most = np.nanmin(apart), np.nanmax(apart)
    scale = LogNorm(least, most) if 0 < 100 * least < most else Normalize(0, most or 1)
    image = axes.imshow(apart, cmap="Blues", norm=scale, interpolation="nearest")
    bar = figure.colorbar(image, ax=axes, shrink=0.8, format=FuncFormatter(lambda value, _: f"{value:.3g}"))
    bar.ax.yaxis.set_minor_formatter(NullFormatter())
    axes.set_title("Chance that a pair is apart", fontsize=10)
    if size <= _MOST_LABELLED:
        labels = [_label(name) for name in result.nodes]
        axes.set_xticks(range(size), labels, rotation=90, fontsize=8)
        axes.set_yticks(range(size), labels, fontsize=8)
    else:
        axes.set_xlabel("Nodes, in the file's order")
