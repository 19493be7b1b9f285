// Geometry, and the shapes that several kinds of drawing share.
export const GRID = 10;
export const snap = (value) => Math.round(value / GRID) * GRID;
export const round = (value) => Math.round(value * 10) / 10;
export const line = (points) => `M${points.map(([x, y]) => `${round(x)} ${round(y)}`).join("L")}`;

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();

export function textWidth(text, size = 13) {
  if (!widths.has(text)) {
    ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
    widths.set(text, ruler.measureText(text).width);
  }
  return (widths.get(text) * size) / 13;
}

export const text = (x, y, content, className) => ["text", { x: round(x), y: round(y), class: className }, content];

export const box = (x, y, width, height, rx, className) => [
  "rect", { x: round(x - width / 2), y: round(y - height / 2), width: round(width), height, rx, class: className },
];

export function arrowhead([x, y], angle, size = 9) {
  const wing = (turn) => [x - size * Math.cos(angle + turn), y - size * Math.sin(angle + turn)];
  return ["path", { d: `${line([[x, y], wing(0.42), wing(-0.42)])}Z`, class: "head" }];
}

export const wire = (d) => [["path", { d, class: "handle reach" }], ["path", { d, class: "wire" }]];

export const tag = ([x, y], label) => [box(x, y, textWidth(label, 11) + 12, 18, 9, "tag"), text(x, y, label, "amount")];

/** A node's outline is `{x, y, width, height}`, with round ends. */
export function pill({ x, y, width, height }, name, note) {
  return [
    box(x, y, width, height, height / 2, "body"),
    text(x, note ? y - 7 : y, name, "name"),
    note && text(x, y + 9, note, "note"),
  ];
}

export function pillOutline({ x, y }, name, note = "") {
  const height = note ? 46 : 40;
  return { x, y, height, width: Math.max(height, textWidth(name) + 24, note && textWidth(note, 10.5) + 26) };
}

/** Where the ray from an outline's centre towards a point leaves it. */
function border({ x, y, width, height }, [towardsX, towardsY]) {
  const angle = Math.atan2(towardsY - y, towardsX - x);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [radius, flat] = [height / 2 + 2, (width - height) / 2];
  const hitsSide = radius * Math.abs(cos) <= flat * Math.abs(sin);
  const reach = hitsSide ? radius / Math.abs(sin) : flat * Math.abs(cos) + Math.sqrt(radius ** 2 - (flat * sin) ** 2);
  return [x + reach * cos, y + reach * sin];
}

/** A curve between two outlines that passes `bend` to the left of the straight line. */
export function curve(from, to, bend) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const control = [
    (from.x + to.x) / 2 + (2 * bend * (to.y - from.y)) / length,
    (from.y + to.y) / 2 - (2 * bend * (to.x - from.x)) / length,
  ];
  const [start, end] = [border(from, control), border(to, control)];
  if (!bend) control.splice(0, 2, (start[0] + end[0]) / 2, (start[1] + end[1]) / 2);
  return {
    d: `${line([start])}Q${control.map(round).join(" ")} ${end.map(round).join(" ")}`,
    middle: [0, 1].map((axis) => (start[axis] + 2 * control[axis] + end[axis]) / 4),
    end,
    angle: Math.atan2(end[1] - control[1], end[0] - control[0]),
  };
}

const DETOURS = [0, 26, -26, 48, -48, 72, -72];
const MOST_OBSTACLES = 40;

/** The bend nearest to `usual` that keeps a curve off the other outlines, if there is one. */
export function clearBend(from, to, usual, outlines) {
  const others = [...outlines].filter((outline) => outline !== from && outline !== to);
  if (others.length > MOST_OBSTACLES) return usual;
  const [dx, dy] = [to.x - from.x, to.y - from.y], length = Math.hypot(dx, dy) || 1;
  const isClear = (bend) => [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8].every((part) => {
    const aside = (4 * part * (1 - part) * bend) / length;
    const [x, y] = [from.x + part * dx + aside * dy, from.y + part * dy - aside * dx];
    return others.every((other) => Math.abs(x - other.x) > other.width / 2 + 6 || Math.abs(y - other.y) > other.height / 2 + 6);
  });
  // A curve that shares its ends with another stays on its own side.
  return DETOURS.filter((extra) => extra * usual >= 0).map((extra) => usual + extra).find(isClear) ?? usual;
}

function loop({ x, y, height }, isBelow) {
  const way = isBelow ? 1 : -1, rim = y + (way * height) / 2;
  const d = `M${round(x - 9)} ${round(rim)}c-26 ${46 * way} 44 ${46 * way} 18 0`;
  return { d, middle: [x, rim + 38 * way], end: [x + 9, rim], angle: -2 * way };
}

/** A loop hangs below its node if `bend` is negative. */
export function arrow(from, to, bend, label) {
  const { d, middle, end, angle } = from === to ? loop(from, bend < 0) : curve(from, to, bend);
  return [...wire(d), arrowhead(end, angle), ...(label ? tag(middle, label) : [])];
}
