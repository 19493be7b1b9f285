// What an editor works on: `{kind, nodes, edges, settings, next}`, all plain data.
// A node is `{id, name, x, y, data}` and an edge `{id, from, to, data}`. `data` and `settings` hold the keys of the
// model file as they are, known to the editor or not, so that nothing is lost between opening and saving.
import { count, fromFile, isNumber } from "../common/numbers.js";
import { Problem } from "../common/server.js";
import { t } from "../language/index.js";

const MOST_NODES = 1000;
const MOST_EDGES = 10_000;

export const emptyGraph = (kind, settings = {}) => ({ kind, nodes: [], edges: [], settings, next: 1 });
export const find = (graph, id) => graph.nodes.find((node) => node.id === id) ?? graph.edges.find((edge) => edge.id === id);
export const named = (graph, name) => graph.nodes.find((node) => node.name.normalize() === name.normalize());
export const nodesById = (graph) => new Map(graph.nodes.map((node) => [node.id, node]));
export const isEdge = (element) => "from" in element;
export const isMapping = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
export const own = (mapping, key) => (isMapping(mapping) && Object.hasOwn(mapping, key) ? mapping[key] : undefined);

export function addNode(graph, name, { x, y } = { x: 0, y: 0 }, data = {}) {
  graph.nodes.push({ id: `n${graph.next++}`, name, x, y, data });
  return graph.nodes.at(-1);
}

export function addEdge(graph, from, to, data = {}) {
  graph.edges.push({ id: `e${graph.next++}`, from, to, data });
  return graph.edges.at(-1);
}

export function removeElement(graph, id) {
  graph.nodes = graph.nodes.filter((node) => node.id !== id);
  graph.edges = graph.edges.filter((edge) => ![edge.id, edge.from, edge.to].includes(id));
}

/** Sets a key, or removes it if there is no value. */
export function assign(mapping, key, value) {
  if (value === undefined || value === "") delete mapping[key];
  else mapping[key] = value;
}

export const letters = (number) => String.fromCharCode(65 + ((number - 1) % 26)) + (number > 26 ? Math.ceil(number / 26) : "");

export function freeName(names, nameFor = String) {
  const taken = new Set(names);
  for (let number = 1; ; number++) if (!taken.has(nameFor(number))) return nameFor(number);
}

/** The ids that can be reached from `starts` along `[from, to]` pairs, each with its number of steps. */
export function reach(starts, pairs) {
  const after = Map.groupBy(pairs, ([from]) => from);
  const steps = new Map(starts.map((id) => [id, 0]));
  for (const [id, far] of steps) for (const [, to] of after.get(id) ?? []) if (!steps.has(to)) steps.set(to, far + 1);
  return steps;
}

/** Stops the opening of a file that could not be drawn without losing a part of it. */
export function expect(holds, place) {
  if (!holds) throw new Problem({ code: "undrawable", place, message: t("This part is missing or has the wrong form.") });
}

export function nameAt(value, place) {
  expect(Number.isInteger(value) || (typeof value === "string" && value.trim()), place);
  return String(value).trim();
}

export function listAt(value, place) {
  expect(Array.isArray(value ?? []), place);
  return value ?? [];
}

export function entriesAt(value, place) {
  expect(isMapping(value ?? {}), place);
  return Object.entries(value ?? {});
}

/** Finds nodes by name while a file is read, and adds those not seen before. */
export function nodeMaker(graph, makeData = () => ({})) {
  const known = new Map();
  return (name) => known.get(name) ?? known.set(name, addNode(graph, name, undefined, makeData())).get(name);
}

export function withNumbers(data, keys) {
  for (const key of keys) if (key in data) data[key] = fromFile(data[key]);
  return data;
}

export const positions = (graph) => Object.fromEntries(graph.nodes.map(({ name, x, y }) => [name, [x, y]]));

/** Puts nodes where the file's `layout` has them. If any is missing there, all are laid out afresh. */
export function place(graph, layout, arrange) {
  if (graph.nodes.length > MOST_NODES || graph.edges.length > MOST_EDGES) {
    const message = t("The editor draws up to {nodes} nodes and {edges} connections. Use faultcast solve or the REST API.", {
      nodes: count(MOST_NODES), edges: count(MOST_EDGES),
    });
    throw new Problem({ code: "too_large", message });
  }
  const spots = graph.nodes.map((node) => own(layout?.nodes, node.name));
  if (spots.every((spot) => Array.isArray(spot) && isNumber(spot[0]) && isNumber(spot[1]))) {
    graph.nodes.forEach((node, at) => ([node.x, node.y] = spots[at]));
  } else arrange(graph);
  return graph;
}
