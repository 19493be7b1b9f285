// Networks: nodes, and links that work both ways.
import { chance, isNumber } from "../../common/numbers.js";
import { shorten, shortener } from "../../drawing/names.js";
import { clearBend, curve, pill, pillOutline, tag, wire } from "../../drawing/shapes.js";
import { spreadGraph } from "../../drawing/spread.js";
import { choiceField, nameField, numberField } from "../../editor/fields.js";
import { t } from "../../language/index.js";
import * as graphs from "../graph.js";
import { RULES, checkValues, gap, lookalikes, splitPlace } from "../mistakes.js";
import * as results from "./results.js";

const LINK_RULES = { probability: RULES.chance, failure_probability: RULES.share };
const MODEL_RULES = { link_probability: RULES.chance, target_probability: RULES.chance };
const MOST_LABELS = 120;

const chosen = (method) => (method === "auto" ? undefined : method);
const labels = (graph) => shortener(graph.nodes.map((node) => node.name));

function arrange(graph) {
  const short = labels(graph);
  spreadGraph(graph, (node) => pillOutline(node, short(node.name)), 110);
}

function read({ nodes, edges, links, layout, ...settings }) {
  graphs.expect(!(edges && links), "links");
  const graph = graphs.emptyGraph("network", graphs.withNumbers(settings, Object.keys(MODEL_RULES)));
  const nodeNamed = graphs.nodeMaker(graph);
  graphs.listAt(nodes, "nodes").forEach((node, at) => {
    const { id, name, ...data } = graphs.isMapping(node) ? node : { id: node };
    nodeNamed(graphs.nameAt(id ?? name, `nodes[${at}]`)).data = data;
  });
  graphs.listAt(edges ?? links, "edges").forEach((edge, at) => {
    const { source, target, ...data } = edge ?? {};
    const from = nodeNamed(graphs.nameAt(source, `edges[${at}].source`));
    const to = nodeNamed(graphs.nameAt(target, `edges[${at}].target`));
    graphs.expect(from !== to, `edges[${at}].target`);
    graphs.addEdge(graph, from.id, to.id, graphs.withNumbers(data, Object.keys(LINK_RULES)));
  });
  graphs.assign(settings, "method", chosen(settings.method ?? layout?.method)); // An earlier release saved it in `layout`.
  return graphs.place(graph, layout, arrange);
}

function write(graph) {
  const nodes = graphs.nodesById(graph);
  return {
    ...graph.settings,
    nodes: graph.nodes.map(({ name, data }) => (Object.keys(data).length ? { id: name, ...data } : name)),
    edges: graph.edges.map(({ from, to, data }) => ({ source: nodes.get(from).name, target: nodes.get(to).name, ...data })),
    layout: { version: 1, nodes: graphs.positions(graph) },
  };
}

function label({ data }, { settings }) {
  const rest = data.failure_probability;
  if (isNumber(rest)) return chance(1 - rest, rest, 4);
  return shorten(chance(rest ?? data.probability ?? settings.link_probability ?? "?", undefined, 4), 14);
}

function draw(graph, selected) {
  const short = labels(graph);
  const outlines = new Map(graph.nodes.map((node) => [node.id, pillOutline(node, short(node.name))]));
  const nodes = graphs.nodesById(graph);
  const bundles = Map.groupBy(graph.edges, ({ from, to }) => [from, to].sort().join());
  const obstacles = graph.edges.length <= MOST_LABELS ? [...outlines.values()] : [];
  const links = [...bundles.values()].flatMap((bundle) => bundle.map((edge, at) => {
    const [from, to] = [edge.from, edge.to].sort().map((id) => outlines.get(id));
    const { d, middle } = curve(from, to, clearBend(from, to, (at - (bundle.length - 1) / 2) * 30, obstacles));
    const isLabelled = graph.edges.length <= MOST_LABELS || [edge.id, edge.from, edge.to].includes(selected);
    return {
      id: edge.id,
      className: "edge",
      title: t("Link {a} – {b}", { a: nodes.get(edge.from).name, b: nodes.get(edge.to).name }),
      shapes: [...wire(d), ...(isLabelled ? tag(middle, label(edge, graph)) : [])],
    };
  }));
  const dots = graph.nodes.map(({ id, name }) => ({
    id, className: "node", title: t("Node {name}", { name }), outline: outlines.get(id),
    shapes: pill(outlines.get(id), short(name)),
  }));
  return [...links, ...dots];
}

/** The piece with the most nodes, and of those the one with the most links. */
function mainPiece({ edges }) {
  const pieces = [];
  for (let left = edges; left.length; ) {
    const nodes = graphs.reach([left[0].from], left.flatMap(({ from, to }) => [[from, to], [to, from]]));
    const rest = left.filter(({ from }) => !nodes.has(from));
    pieces.push({ nodes, links: left.length - rest.length });
    left = rest;
  }
  return pieces.sort((a, b) => b.nodes.size - a.nodes.size || b.links - a.links)[0].nodes;
}

function check(graph) {
  const mistakes = [...checkValues(null, graph.settings, MODEL_RULES), ...lookalikes(graph.nodes)];
  for (const { id, data } of graph.edges) {
    mistakes.push(...checkValues(id, data, LINK_RULES));
    if ((data.probability ?? data.failure_probability ?? graph.settings.link_probability ?? null) === null) {
      mistakes.push({ id, field: "probability", message: RULES.chance(), level: "error" });
    }
  }
  if (!graph.edges.length) return mistakes;
  const joined = mainPiece(graph);
  const strays = graph.nodes.filter((node) => !joined.has(node.id));
  return [...mistakes, ...strays.map(({ id }) => gap(id, t("No path joins it to the rest of the network.")))];
}

function locate(graph, place) {
  const { key, index, rest } = splitPlace(place);
  const element = (key === "edges" || key === "nodes") && graph[key][index];
  return element ? { id: element.id, field: rest } : { id: null, field: key };
}

function inspect(graph, element) {
  const { settings } = graph;
  if (!element) {
    const methods = [
      ["auto", t("Automatic")], ["frontier", t("Frontier (exact)")], ["enumeration", t("Enumeration (exact)")],
      ["factoring", t("Factoring (exact)")], ["sampling", t("Sampling (estimate)")],
    ];
    return { fields: [
      numberField(t("Default link probability"), settings, "link_probability"),
      numberField(t("Target for every pair"), settings, "target_probability", { placeholder: t("none") }),
      choiceField(t("Method"), "method", methods, settings.method ?? "auto", (method) => graphs.assign(settings, "method", chosen(method))),
    ] };
  }
  if (!graphs.isEdge(element)) return { fields: [nameField(graph, element)] };
  const field = "failure_probability" in element.data
    ? numberField(t("Probability of failure"), element.data, "failure_probability")
    : numberField(t("Probability that it works"), element.data, "probability", { placeholder: settings.link_probability });
  return { fields: [field] };
}

function connect(graph, from, to) {
  const data = graph.settings.link_probability ? {} : { probability: graph.edges.at(-1)?.data.probability ?? 0.9 };
  return graphs.addEdge(graph, from, to, data);
}

export const network = {
  name: "network",
  blank: () => graphs.emptyGraph("network", { link_probability: 0.9 }),
  isBlank: (graph) => !graph.edges.length,
  add: (graph, spot) => graphs.addNode(graph, graphs.freeName(graph.nodes.map((node) => node.name)), spot),
  remove: graphs.removeElement,
  settingsBesideTable: () => ({ link_probability: true, target_probability: true, new_link_probability: true, method: true }),
  read, write, connect, arrange, draw, check, locate, inspect,
  solve: results.solve,
  tabs: results.tabs,
  words: () => ({
    title: t("Network"),
    about: t("Nodes and unreliable links. Will every pair stay connected?"),
    node: t("Node"),
    guide: t("Click to add a node. Drag one node onto another to link them."),
  }),
};
