"""A state graph as SVG: a column for each number of moves from the start."""

from collections import Counter, defaultdict

from faultcast.output import svg_text
from faultcast.output.svg_text import FAINT, INK, escape, text, wrapped
from faultcast.systems.blocks.reports.graph_exports import FILLS, captions, first_states, move_caption
from faultcast.systems.blocks.result import State, StateGraph, Transition

MAX_DRAWN_STATES = 100
_MOST_LABELLED = 30
_WIDTH, _HEIGHT, _COLUMN, _ROW, _MARGIN = 148, 52, 350, 84, 20
_STROKES = {"failure": "#b34700", "repair": "#0072b2"}

Point = tuple[float, float]


def graph_svg(graph: StateGraph) -> str:
    """Of the first states. Rates are written out on a small graph, and shown on hovering over any."""
    graph = first_states(graph, MAX_DRAWN_STATES)
    layers = _layers(graph)
    tallest = max(map(len, layers))
    # Arrows to the critical state run between the rows, so then all columns must keep to the same rows.
    columns = {name: column for column, layer in enumerate(layers) for name in layer}
    long = any(columns[move.target] - columns[move.source] > 1 for move in graph.transitions)
    indents = [(tallest - len(layer)) // 2 if long else (tallest - len(layer)) / 2 for layer in layers]
    corners = {
        name: (_MARGIN + column * _COLUMN, _MARGIN + (row + indents[column]) * _ROW)
        for column, layer in enumerate(layers)
        for row, name in enumerate(layer)
    }
    parts = [
        f'<marker id="faultcast-{event}" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" '
        f'markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8Z" fill="{colour}"/></marker>'
        for event, colour in _STROKES.items()
    ]
    bundles: dict[tuple[str, str], list[Transition]] = defaultdict(list)
    for move in graph.transitions:
        bundles[move.source, move.target].append(move)
    arrows = [_arrow(moves, corners[source], corners[target]) for (source, target), moves in bundles.items()]
    parts += [line for line, _ in arrows]
    parts += [_state(state, corners[state.name]) for state in graph.states]
    if len(arrows) <= _MOST_LABELLED:
        parts += [label for _, label in arrows]
    key = "Solid arrows are failures, dashed ones repairs."
    key += "" if graph.complete else f" The first {len(graph.states)} states only."
    height = 2 * _MARGIN + tallest * _ROW
    parts.append(text(_MARGIN, height - _MARGIN, key, f'text-anchor="start" fill="{FAINT}"'))
    width = max(460, 2 * _MARGIN + (len(layers) - 1) * _COLUMN + _WIDTH)
    return svg_text.document(width, height, "State graph", parts)


def _layers(graph: StateGraph) -> list[list[str]]:
    """Each column is ordered by its states' parents. The critical state has the last to itself."""
    parents = defaultdict(list)
    for move in graph.transitions:
        parents[move.target].append(move.source)
    depth: dict[str, int] = {}
    for state in graph.states:
        if state.condition != "critical":
            depth[state.name] = 1 + min(
                (depth[name] for name in parents[state.name] if name in depth), default=-1
            )
    layers: list[list[str]] = []
    rows: dict[str, int] = {}

    def middle(name: str) -> float:
        above = [rows[parent] for parent in parents[name] if parent in rows]
        return sum(above) / max(1, len(above))

    for column in Counter(depth.values()):
        layers.append(sorted((name for name in depth if depth[name] == column), key=middle))
        rows = {name: row for row, name in enumerate(layers[-1])}
    critical = [state.name for state in graph.states if state.condition == "critical"]
    return [*layers, critical] if critical else layers


def _arrow(moves: list[Transition], source: Point, target: Point) -> tuple[str, str]:
    """The line and its label. Moves forward use the upper half of a state's sides, moves back the lower."""
    forward = target[0] > source[0]
    level = _HEIGHT * (0.35 if forward else 0.75)
    x1, y1 = source[0] + _WIDTH * forward, source[1] + level
    x2, y2 = target[0] + _WIDTH * (not forward), target[1] + level
    gap = (_COLUMN - _WIDTH) * (1 if forward else -1)
    path = f"M{x1:g} {y1:g}"
    label_y = y1 + (y2 - y1) * 0.27
    if abs(x2 - x1) > _COLUMN:
        # A long arrow leaves its row, so that it is not hidden behind the next state.
        label_y = source[1] - 12
        path += f"Q{x1 + gap / 10:g} {label_y:g} {x1 + gap / 5:g} {label_y:g}H{x2 - gap:g}"
    path += f"L{x2:g} {y2:g}"
    event, caption = moves[0].event, ", ".join(map(move_caption, moves))
    dashes = ' stroke-dasharray="5 3"' if event == "repair" else ""
    line = (
        f'<path d="{path}" fill="none" stroke="{_STROKES[event]}"{dashes} '
        f'marker-end="url(#faultcast-{event})">'
        f"<title>{moves[0].source} → {moves[0].target}: {escape(caption)}</title></path>"
    )
    halo = f'font-size="10" fill="{_STROKES[event]}" stroke="#fff" stroke-width="3" paint-order="stroke"'
    return line, text(x1 + gap * 0.27, label_y + 3, wrapped(caption, 19, 1)[0], halo)


def _state(state: State, corner: Point) -> str:
    lines = captions(state)
    top = 27 - 6.5 * len(lines) + 4
    parts = [
        f'<g transform="translate({corner[0]:g} {corner[1]:g})" data-name="{state.name}">',
        f"<title>{escape('; '.join(lines))}</title>",
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" rx="9" fill="{FILLS[state.condition]}" stroke="{INK}"/>',
        text(_WIDTH / 2, top, f"{state.name} {state.condition}", 'font-weight="bold"'),
    ]
    for number, line in enumerate(lines, 1):
        parts.append(text(_WIDTH / 2, top + 13 * number, wrapped(line, 26, 1)[0], 'font-size="10.5"'))
    return "".join([*parts, "</g>"])
