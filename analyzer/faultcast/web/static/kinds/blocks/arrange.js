// Automatic layout of a block diagram: junctions in columns, and each block in a lane of its own.
import { snap } from "../../drawing/shapes.js";
import { reach } from "../graph.js";
import { LANE, blockLabels, blockOutline, outline, stub } from "./draw.js";

/** The edges that run left to right, depth first, which is also top to bottom. A bridge's crossbar is left out. */
function forwardSpans(graph) {
  const steps = reach([graph.source], graph.edges.flatMap(({ from, to }) => [[from, to], [to, from]]));
  const isInner = (id) => id !== graph.source && id !== graph.sink;
  const spans = graph.edges.flatMap((edge) => {
    const { from, to } = edge;
    if (!edge.data.both_ways) return [{ edge, from, to }];
    if (steps.get(from) === steps.get(to) && isInner(from) && isInner(to)) return [];
    const isBackwards = from === graph.sink || (to !== graph.sink && steps.get(from) > steps.get(to));
    return [isBackwards ? { edge, from: to, to: from } : { edge, from, to }];
  });
  const leaving = Map.groupBy(spans, (span) => span.from);
  const ordered = [], finished = [], open = new Set(), seen = new Set();
  const visit = (id) => {
    if (seen.has(id)) return;
    seen.add(id), open.add(id);
    for (const [to, bundle] of Map.groupBy(leaving.get(id) ?? [], (span) => span.to)) {
      ordered.push(...bundle.map((span) => (open.has(to) ? { ...span, from: to, to: id } : span)));
      visit(to);
    }
    open.delete(id), finished.push(id);
  };
  [graph.source, ...graph.nodes.map((node) => node.id)].forEach(visit);
  return { spans: ordered, order: finished.reverse() };
}

function columnsOf(graph, spans, order) {
  const columns = new Map(order.map((id) => [id, 0]));
  const leaving = Map.groupBy(spans, (span) => span.from);
  for (const id of order) {
    for (const { to } of leaving.get(id) ?? []) columns.set(to, Math.max(columns.get(to), columns.get(id) + 1));
  }
  columns.set(graph.sink, leaving.has(graph.sink) ? columns.get(graph.sink) : Math.max(2 * !spans.length, ...columns.values()));
  return columns;
}

/** Lets the spans settle on top of each other, in the order given. */
function stack(spans, columns) {
  const heights = [], lanes = new Map();
  for (const span of spans) {
    const [first, last] = [columns.get(span.from), columns.get(span.to)];
    let lane = 0;
    for (let column = first; column < last; column++) lane = Math.max(lane, heights[column] ?? 0);
    for (let column = first; column < last; column++) heights[column] = lane + 1;
    lanes.set(span, lane);
  }
  return lanes;
}

/** Each column stands as far from the one before as the blocks and junctions between them need. */
function columnPlaces(graph, spans, columns) {
  const stubs = new Map(graph.nodes.map((node) => [node.id, stub(outline(node, graph))]));
  const arriving = Map.groupBy(spans, (span) => columns.get(span.to));
  const short = blockLabels(graph.edges.map(({ data }) => data.name));
  const places = [0];
  for (let column = 1, last = Math.max(...columns.values()); column <= last; column++) {
    const needs = (arriving.get(column) ?? []).map(({ edge, from, to }) =>
      places[columns.get(from)] + stubs.get(from) + blockOutline(edge, short(edge.data.name)).width + 40 + stubs.get(to));
    places.push(snap(Math.max(places.at(-1) + 160, ...needs)));
  }
  return places;
}

export function arrange(graph) {
  const { spans, order } = forwardSpans(graph);
  const columns = columnsOf(graph, spans, order);
  const lefts = columnPlaces(graph, spans, columns);
  const pitch = spans.length < graph.edges.length ? 2.7 * LANE : LANE;
  // Stacking from above and from below, and taking the mean, centres a block beside a taller group.
  const [above, below] = [stack(spans, columns), stack(spans.toReversed(), columns)];
  for (const edge of graph.edges) delete edge.y;
  for (const span of spans) span.edge.y = snap(((above.get(span) - below.get(span)) / 2) * pitch);

  const sides = [Map.groupBy(spans, (span) => span.to), Map.groupBy(spans, (span) => span.from)];
  const taken = new Set();
  for (const node of graph.nodes) {
    const ranges = sides.filter((side) => side.has(node.id)).map((side) => {
      const heights = side.get(node.id).map((span) => span.edge.y);
      return [Math.min(...heights), Math.max(...heights)];
    });
    const [top, bottom] = ranges.sort((a, b) => a[1] - a[0] - (b[1] - b[0]))[0] ?? [0, 0];
    Object.assign(node, { x: lefts[columns.get(node.id)], y: (top + bottom) / 2 });
    while (taken.has(`${node.x} ${node.y}`)) node.y += 2 * LANE;
    taken.add(`${node.x} ${node.y}`);
  }
}
