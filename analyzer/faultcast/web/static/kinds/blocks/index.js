// Block diagrams. As in the model file, a block is an edge between two junctions.
import { checkField, choiceField, nameField, numberField } from "../../editor/fields.js";
import { t } from "../../language/index.js";
import * as graphs from "../graph.js";
import { splitPlace } from "../mistakes.js";
import { arrange } from "./arrange.js";
import * as block from "./block.js";
import { check } from "./check.js";
import { draw } from "./draw.js";
import * as edits from "./edits.js";
import * as results from "./results.js";

function blank() {
  const graph = graphs.emptyGraph("blocks", { defaults: { repairs: 0 } });
  graph.source = graphs.addNode(graph, "in", { x: -280, y: 0 }).id;
  graph.sink = graphs.addNode(graph, "out", { x: 280, y: 0 }).id;
  return graph;
}

function read({ source, sink, blocks, at_least: votes, layout, ...settings }) {
  const graph = graphs.emptyGraph("blocks", block.readSettings(settings));
  const nodeNamed = graphs.nodeMaker(graph);
  graph.source = nodeNamed(graphs.nameAt(source, "source")).id;
  graph.sink = nodeNamed(graphs.nameAt(sink, "sink")).id;
  graphs.expect(graph.source !== graph.sink, "sink");
  graphs.listAt(blocks, "blocks").forEach((entry, at) => {
    const { from, to, layout: own, ...data } = block.readEntry(entry, at);
    const [start, end] = [graphs.nameAt(from, `blocks[${at}].from`), graphs.nameAt(to, `blocks[${at}].to`)];
    graphs.expect(start !== end, `blocks[${at}].to`);
    const edge = graphs.addEdge(graph, nodeNamed(start).id, nodeNamed(end).id, data);
    if (Number.isFinite(own?.y)) edge.y = own.y;
  });
  block.shareValues(graph.edges.map((edge) => edge.data));
  for (const [name, least] of graphs.entriesAt(votes, "at_least")) {
    nodeNamed(name).data = graphs.withNumbers({ at_least: least }, ["at_least"]);
  }
  for (const name of Array.isArray(layout?.loose) ? layout.loose : []) nodeNamed(String(name));
  return graphs.place(graph, layout, arrange);
}

function write(graph) {
  const nodes = graphs.nodesById(graph);
  const votes = graph.nodes.filter((node) => "at_least" in node.data).map((node) => [node.name, node.data.at_least]);
  const touched = new Set([graph.source, graph.sink, ...graph.edges.flatMap(({ from, to }) => [from, to])]);
  const loose = graph.nodes.filter((node) => !touched.has(node.id)).map((node) => node.name);
  return {
    ...graph.settings,
    source: nodes.get(graph.source).name,
    sink: nodes.get(graph.sink).name,
    blocks: graph.edges.map(({ from, to, y, data: { name, ...data } }) => ({
      name, from: nodes.get(from).name, to: nodes.get(to).name, ...data, layout: y === undefined ? undefined : { y },
    })),
    at_least: votes.length ? Object.fromEntries(votes) : undefined,
    layout: { version: 1, nodes: graphs.positions(graph), loose: loose.length ? loose : undefined },
  };
}

function locate(graph, place) {
  const { key, index, rest } = splitPlace(place);
  if (key === "blocks" && graph.edges[index]) return { id: graph.edges[index].id, field: rest };
  if (key === "at_least") return { id: graphs.named(graph, rest)?.id ?? null, field: key };
  return { id: key === "source" || key === "sink" ? graph[key] : null, field: place };
}

function inspectJunction(graph, node) {
  const others = graph.nodes.filter((other) => edits.canMerge(graph, node, other)).map(({ id, name }) => [id, name]);
  const merge = (id) => edits.merge(graph, node, graphs.find(graph, id));
  const insert = (label, end) => graph.edges.some((edge) => edge[end] === node.id) &&
    { label, symbol: "series", arranges: true, run: () => edits.insertAt(graph, node, end) };
  return {
    fields: [
      nameField(graph, node),
      node.id !== graph.source && numberField(t("Inputs that must work"), node.data, "at_least", { placeholder: 1 }),
      others.length > 0 && { ...choiceField(t("Merge with"), "merge", [["", "–"], ...others], "", merge), arranges: true },
    ],
    actions: [node.id !== graph.source && insert(t("Add a block before"), "to"), node.id !== graph.sink && insert(t("Add a block after"), "from")],
  };
}

function inspect(graph, element) {
  if (!element) return { fields: block.modelFields(graph.settings) };
  if (!graphs.isEdge(element)) return inspectJunction(graph, element);
  const all = graph.edges.map((edge) => edge.data);
  const reverse = () => void ([element.from, element.to] = [element.to, element.from]);
  return {
    fields: [
      block.nameField(element.data, all),
      ...block.fields(element.data, all, graph.settings),
      checkField(t("Works both ways"), element.data, "both_ways"),
    ],
    actions: [
      { label: t("Add in series"), symbol: "series", arranges: true, run: () => edits.inSeries(graph, element) },
      { label: t("Add in parallel"), symbol: "parallel", arranges: true, run: () => edits.inParallel(graph, element) },
      { label: t("Reverse"), symbol: "swap", run: reverse },
      edits.isInSeries(graph, element) &&
        { label: t("Take out"), title: t("Remove it and close the gap"), symbol: "minus", arranges: true, run: () => edits.takeOut(graph, element) },
    ],
  };
}

export const blocks = {
  name: "blocks",
  isBlank: (graph) => !graph.edges.length,
  isFixed: edits.isTerminal,
  add: edits.add,
  connect: edits.connect,
  movesEdges: true,
  hasTimes: true,
  settingsBesideTable: () => ({ defaults: true, times: true, time_unit: true }),
  remove: graphs.removeElement,
  blank, read, write, arrange, draw, check, locate, inspect,
  solve: results.solve,
  tabs: results.tabs,
  words: () => ({
    title: t("Block diagram"),
    about: t("Parts in series and in parallel, with repairs. How available is the system?"),
    whole: t("Model, and defaults for its blocks"),
    node: t("Junction"),
    guide: t("Drag from one junction to another to put a block between them. Click to add a junction."),
    firstStep: t("Drag the input onto the output to add the first block, or click between them to add a junction."),
  }),
};
