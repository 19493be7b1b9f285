"""A fault tree as SVG, with the usual symbols for gates and events."""

from faultcast.output import svg_text
from faultcast.output.svg_text import FAINT, INK, escape, text, wrapped
from faultcast.systems.tree.model import Event, FaultTree, Gate
from faultcast.systems.tree.reports.layout import Box, lay_out

_COLUMN, _ROW, _MARGIN = 140, 128, 16
_HALF_BOX, _BOX_HEIGHT, _SYMBOL_TOP, _BUS = 60, 46, 56, 112
_LETTERS = 19

# Each symbol hangs from (0, 0) and is 38 high.
_OR = "M0 0Q17 9 19 38Q0 24 -19 38Q-17 9 0 0Z"
_CIRCLE = "M0 0a19 19 0 1 0 0 38a19 19 0 1 0 0 -38Z"
_SYMBOLS = {
    "and": "M-19 38V19a19 19 0 0 1 38 0V38Z",
    "or": _OR,
    "atleast": _OR,
    "xor": f"{_OR}M-19 44Q0 30 19 44",
    "not": "M0 0a4 4 0 1 0 0 8a4 4 0 1 0 0 -8ZM0 8L18 38H-18Z",
    "basic": _CIRCLE,
    "house": "M0 0L19 15V38H-19V15Z",
    "transfer": "M0 0L21 38H-21Z",
    "undeveloped": "M0 0L26 19L0 38L-26 19Z",
}
_GATE_FILL, _EVENT_FILL = "#d6e9f8", "#fdf0d5"


def tree_svg(tree: FaultTree) -> str:
    """A triangle stands for a gate that is drawn elsewhere, and a diamond for what there is no room for."""
    boxes = lay_out(tree)
    wires = "".join(_wires(box) for box in boxes)
    parts = [f'<path d="{wires}" fill="none" stroke="{INK}"/>', *map(_box, boxes)]
    width = (max(box.column for box in boxes) + 1) * _COLUMN + 2 * _MARGIN
    height = max(box.row for box in boxes) * _ROW + _BUS + 2 * _MARGIN
    return svg_text.document(width, height, f"Fault tree {tree.name}", parts)


def _anchor(box: Box) -> tuple[float, float]:
    """The middle of its top edge."""
    return _MARGIN + (box.column + 0.5) * _COLUMN, _MARGIN + box.row * _ROW


def _wires(box: Box) -> str:
    x, y = _anchor(box)
    path = f"M{x:g} {y + _BOX_HEIGHT:g}V{y + (_BUS if box.inputs else _SYMBOL_TOP):g}"
    ends = [_anchor(below) for below in box.inputs]
    if box.stacked:
        rail, middle = x - _HALF_BOX - 9, _BOX_HEIGHT / 2
        path += f"H{rail:g}V{ends[-1][1] + middle:g}"
        return path + "".join(f"M{rail:g} {top + middle:g}h9" for _, top in ends)
    if ends:
        path += f"M{ends[0][0]:g} {y + _BUS:g}H{ends[-1][0]:g}"
    return path + "".join(f"M{across:g} {y + _BUS:g}V{top:g}" for across, top in ends)


def _box(box: Box) -> str:
    item = box.item
    name, label = ("", f"{item:,} more inputs") if isinstance(item, int) else (item.name, item.label)
    symbol, inside, beside = _symbol(box)
    lines = wrapped(label or name, _LETTERS, 3)
    first = _BOX_HEIGHT / 2 + 4 - 6.5 * (len(lines) - 1)
    x, y = _anchor(box)
    parts = [
        f'<g transform="translate({x:g} {y:g})" data-name="{escape(name)}" data-symbol="{symbol}">',
        f"<title>{escape(': '.join(filter(None, (name, label))))}</title>",
        f'<rect x="{-_HALF_BOX}" width="{2 * _HALF_BOX}" height="{_BOX_HEIGHT}" fill="#fff" stroke="{INK}"/>',
        *(text(0, first + 13 * number, line, 'font-size="11.5"') for number, line in enumerate(lines)),
        f'<path transform="translate(0 {_SYMBOL_TOP})" d="{_SYMBOLS[symbol]}" stroke="{INK}" '
        f'stroke-width="1.4" fill="{_EVENT_FILL if isinstance(item, Event) else _GATE_FILL}"/>',
    ]
    if inside:
        parts.append(text(0, _SYMBOL_TOP + (34 if symbol == "not" else 25), inside, 'font-size="9"'))
    if beside:
        parts.append(text(0, _SYMBOL_TOP + 51, beside, f'font-size="10.5" fill="{FAINT}"'))
    if box.repeated:
        parts.append(f'<path d="M0 51H42l9 16h-18l9 -16" fill="none" stroke="{INK}"/>')
    return "".join([*parts, "</g>"])


def _symbol(box: Box) -> tuple[str, str, str]:
    """Its shape, the words in it and the words under it."""
    item = box.item
    if isinstance(item, Event):
        if item.state is not None:
            return "house", str(item.state).upper(), ""
        if item.expression:
            return "basic", "", wrapped(item.expression.name or item.expression.kind, _LETTERS, 1)[0]
        return "basic", "", f"p = {item.probability:.3g}" if item.rate is None else f"λ = {item.rate:.3g}"
    if box.repeat:
        return "transfer", "", ""
    if not isinstance(item, Gate) or (item.inputs and not box.inputs):
        return "undeveloped", "", "not drawn"
    words = {"atleast": f"{item.least}/{len(item.inputs)}", "not": ""}.get(item.kind, item.kind.upper())
    return item.kind, words, ""
