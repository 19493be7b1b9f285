// Junctions, and blocks on right-angled wires between them.
import { shorten, shortener } from "../../drawing/names.js";
import { arrowhead, box, line, pill, pillOutline, text, textWidth, wire } from "../../drawing/shapes.js";
import { t } from "../../language/index.js";
import { nodesById } from "../graph.js";
import { summary } from "./block.js";

export const LANE = 60;
const STUB = 26;
const UPRIGHT_WITHIN = 110;

export const blockLabels = (names) => shortener(names, 16);
export const blockOutline = ({ x, y }, label) => ({ x, y, width: Math.max(68, textWidth(label) + 22), height: 42 });

export const blockShapes = ({ x, y, width, height }, label, note) => [
  box(x, y, width, height, 6, "body"), text(x, y - 7, label, "name"), text(x, y + 9, note, "note"),
];

function caption(node, graph) {
  if ("at_least" in node.data) return `≥${node.data.at_least}`;
  return node.id === graph.source || node.id === graph.sink ? shorten(node.name, 10) : "";
}

export function outline(node, graph) {
  const label = caption(node, graph);
  return label ? { ...pillOutline(node, label), height: 32 } : { x: node.x, y: node.y, width: 16, height: 16 };
}

/** The height of each level wire: where it was put, or else a free lane beside the end that does not fan out. */
function lanes(spans) {
  const fans = new Map();
  for (const { left, right } of spans) {
    for (const key of [`${left.id}>`, `>${right.id}`]) fans.set(key, (fans.get(key) ?? 0) + 1);
  }
  const taken = spans.filter((span) => (span.y = span.edge.y) !== undefined);
  const loose = spans.filter((span) => span.y === undefined).sort((a, b) => a.right.x - a.left.x - (b.right.x - b.left.x));
  for (const bundle of Map.groupBy(loose, ({ left, right }) => `${left.id}>${right.id}`).values()) {
    const { left, right } = bundle[0];
    const lean = fans.get(`${left.id}>`) - fans.get(`>${right.id}`);
    const middle = lean > 0 ? right.y : lean < 0 ? left.y : (left.y + right.y) / 2;
    const isFree = (y) => !taken.some((other) =>
      Math.abs(other.y - y) < LANE - 12 && other.left.x < right.x - 2 * STUB && left.x < other.right.x - 2 * STUB);
    bundle.forEach((span, at) => {
      const wanted = middle + (at - (bundle.length - 1) / 2) * LANE;
      span.y = wanted;
      for (let step = 1; !isFree(span.y); step++) span.y = wanted + Math.ceil(step / 2) * (step % 2 ? LANE : -LANE);
      taken.push(span);
    });
  }
}

/** How far a wire runs from a junction's middle before it may turn. */
export const stub = ({ width }) => Math.max(STUB, width / 2 + 14);

function levelRoute({ from, to, y }) {
  const way = Math.sign(to.x - from.x);
  const [first, last] = [from.x + stub(from) * way, to.x - stub(to) * way];
  return {
    points: [[from.x, from.y], [first, from.y], [first, y], [last, y], [last, to.y], [to.x, to.y]],
    centre: { x: (first + last) / 2, y },
    angle: way > 0 ? 0 : Math.PI,
  };
}

function uprightRoute({ from, to }, shift) {
  const way = Math.sign(to.y - from.y) || 1;
  const [x, first, last] = [(from.x + to.x) / 2 + shift, from.y + STUB * way, to.y - STUB * way];
  return {
    points: [[from.x, from.y], [from.x, first], [x, first], [x, last], [to.x, last], [to.x, to.y]],
    centre: { x, y: (from.y + to.y) / 2 },
    angle: (way * Math.PI) / 2,
  };
}

function drawBlock({ id, data }, { points, centre, angle }, label, settings) {
  const shape = blockOutline(centre, label);
  const tip = (heading) => arrowhead(
    [centre.x - Math.cos(heading) * (shape.width / 2 + 1), centre.y - Math.sin(heading) * (shape.height / 2 + 1)], heading, 8,
  );
  return {
    id,
    className: `edge block${data.standby_for ? " spare" : ""}`,
    title: t("Block {name}", { name: data.name }),
    centre,
    shapes: [
      ...wire(line(points)), tip(angle), data.both_ways === true && tip(angle + Math.PI),
      ...blockShapes(shape, label, summary(data, settings)),
    ],
  };
}

export function draw(graph) {
  const outlines = new Map([...nodesById(graph)].map(([id, node]) => [id, { id, ...outline(node, graph) }]));
  const spans = graph.edges.map((edge) => {
    const [from, to] = [outlines.get(edge.from), outlines.get(edge.to)];
    const [left, right] = from.x <= to.x ? [from, to] : [to, from];
    return { edge, from, to, left, right, isUpright: right.x - left.x < UPRIGHT_WITHIN };
  });
  lanes(spans.filter((span) => !span.isUpright));
  const uprights = Map.groupBy(spans.filter((span) => span.isUpright), ({ edge }) => [edge.from, edge.to].sort().join());
  for (const bundle of uprights.values()) {
    bundle.forEach((span, at) => (span.route = uprightRoute(span, (at - (bundle.length - 1) / 2) * 84)));
  }
  const junctions = graph.nodes.map((node) => {
    const { id, name } = node, label = caption(node, graph);
    const role = id === graph.source ? t("Input {name}", { name }) : id === graph.sink ? t("Output {name}", { name }) : null;
    return {
      id, className: `node ${role ? "terminal" : label ? "vote" : "junction"}`, title: role ?? t("Junction {name}", { name }),
      outline: outlines.get(id), shapes: pill(outlines.get(id), label),
    };
  });
  const short = blockLabels(graph.edges.map(({ data }) => data.name));
  return [...spans.map((span) => drawBlock(span.edge, span.route ?? levelRoute(span), short(span.edge.data.name), graph.settings)), ...junctions];
}
