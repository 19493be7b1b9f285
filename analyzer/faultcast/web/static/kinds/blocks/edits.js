// The edits that change how blocks are wired.
import * as graphs from "../graph.js";

export const isTerminal = (graph, id) => id === graph.source || id === graph.sink;
export const add = (graph, spot) => graphs.addNode(graph, graphs.freeName(graph.nodes.map((node) => node.name)), spot);

export function connect(graph, from, to) {
  // Dragging towards the input, or away from the output, can only mean the other way round.
  if (to === graph.source || from === graph.sink) [from, to] = [to, from];
  return graphs.addEdge(graph, from, to, { name: graphs.freeName(graph.edges.map((edge) => edge.data.name), graphs.letters) });
}

export function inSeries(graph, edge) {
  const joint = add(graph, graphs.find(graph, edge.to));
  const added = connect(graph, joint.id, edge.to);
  edge.to = joint.id;
  if (edge.data.both_ways) added.data.both_ways = true;
  return added;
}

export function inParallel(graph, edge) {
  const added = connect(graph, edge.from, edge.to);
  if (edge.data.both_ways) added.data.both_ways = true;
  return added;
}

const hasVote = (node) => "at_least" in node.data;
const joins = ({ from, to }, a, b) => (from === a && to === b) || (from === b && to === a);

/** Splits a junction in two, with a new block between. `end` is "from" to put it after the junction, or "to" for before. */
export function insertAt(graph, node, end) {
  const joint = add(graph, node);
  for (const edge of graph.edges) if (edge[end] === node.id) edge[end] = joint.id;
  if (end === "from") return connect(graph, node.id, joint.id);
  // A vote stays with the blocks that it counts.
  [joint.data, node.data] = [node.data, {}];
  return connect(graph, joint.id, node.id);
}

/** Not if a block would lead from a junction to itself, or a vote would be lost. */
export function canMerge(graph, a, b, without) {
  const holdsInput = [a.id, b.id].includes(graph.source);
  return a !== b && !(isTerminal(graph, a.id) && isTerminal(graph, b.id)) &&
    [a, b].filter(hasVote).length < (holdsInput ? 1 : 2) &&
    !graph.edges.some((edge) => edge !== without && joins(edge, a.id, b.id));
}

export function merge(graph, node, into) {
  const [gone, kept] = isTerminal(graph, node.id) ? [into, node] : [node, into];
  for (const edge of graph.edges) for (const end of ["from", "to"]) if (edge[end] === gone.id) edge[end] = kept.id;
  Object.assign(kept.data, gone.data);
  graphs.removeElement(graph, gone.id);
  return kept;
}

const endsOf = (graph, edge) => [edge.from, edge.to].map((id) => graphs.find(graph, id));

/** True if a plain wire can take the block's place by making its two junctions one. */
export function isInSeries(graph, edge) {
  const [from, to] = endsOf(graph, edge);
  const hasOne = (end, { id }) => graph.edges.filter((other) => other[end] === id).length === 1;
  const keepsVotes = !hasVote(from) && (!hasVote(to) || hasOne("to", from));
  return canMerge(graph, from, to, edge) && (hasOne("to", to) || (hasOne("from", from) && keepsVotes));
}

export function takeOut(graph, edge) {
  const [from, to] = endsOf(graph, edge);
  graphs.removeElement(graph, edge.id);
  merge(graph, to, from);
}
