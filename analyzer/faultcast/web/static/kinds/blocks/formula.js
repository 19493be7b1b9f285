// A block model whose logic is a `works_when` formula. Its blocks are loose tiles, with no wires.
import { shorten } from "../../drawing/names.js";
import { box, text, textWidth } from "../../drawing/shapes.js";
import { nameField, textField } from "../../editor/fields.js";
import { t } from "../../language/index.js";
import * as graphs from "../graph.js";
import { lookalikes, splitPlace } from "../mistakes.js";
import * as block from "./block.js";
import { blockLabels, blockOutline, blockShapes } from "./draw.js";
import { blocks } from "./index.js";

const LOGIC = "logic";

function arrange(graph) {
  const columns = Math.ceil(Math.sqrt(graph.nodes.length));
  graph.nodes.forEach((node, at) => Object.assign(node, { x: (at % columns) * 140, y: Math.floor(at / columns) * 70 }));
}

function read({ blocks: entries, layout, ...settings }) {
  const graph = graphs.emptyGraph("formula", block.readSettings(settings));
  const nodeNamed = graphs.nodeMaker(graph);
  const all = graphs.listAt(entries, "blocks").map(block.readEntry);
  block.shareValues(all);
  for (const { name, ...data } of all) Object.assign(nodeNamed(name).data, data);
  return graphs.place(graph, layout, arrange);
}

function draw(graph) {
  const short = blockLabels(graph.nodes.map(({ name }) => name));
  const outline = (node) => blockOutline(node, short(node.name));
  const tiles = graph.nodes.map((node) => ({
    id: node.id, className: "node block", title: t("Block {name}", { name: node.name }), outline: outline(node),
    shapes: blockShapes(outline(node), short(node.name), block.summary(node.data, graph.settings)),
  }));
  const [xs, ys] = ["x", "y"].map((axis) => (tiles.length ? graph.nodes.map((node) => node[axis]) : [0]));
  const [x, y] = [(Math.min(...xs) + Math.max(...xs)) / 2, Math.min(...ys) - 66];
  const logic = shorten(String(graph.settings.works_when), 80);
  const shapes = [box(x, y, textWidth(logic) + 32, 36, 8, "body"), text(x, y, logic, "name")];
  return [{ id: LOGIC, className: "logic", title: t("Operability function"), shapes }, ...tiles];
}

function inspect(graph, node) {
  const { settings } = graph;
  const logic = textField(t("The system works when"), "works_when", settings.works_when, (typed) => (settings.works_when = typed), { wide: true });
  if (!node) return { fields: [logic, ...block.modelFields(settings)] };
  const renamed = (old, name) => {
    block.followRename(graph.nodes.map(({ data }) => data), old, name);
    const written = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : `"${name}"`;
    settings.works_when = String(settings.works_when)
      .replace(/"[^"]*"|[^\s(),"]+/g, (word) => (word === old || word === `"${old}"` ? written : word));
  };
  const others = graph.nodes.filter((other) => other !== node).map(({ name }) => ({ name }));
  return { fields: [nameField(graph, node, renamed), ...block.fields(node.data, others, settings)] };
}

export const formula = {
  name: "blocks",
  hasTimes: true,
  isBlank: (graph) => !graph.nodes.length,
  write: (graph) => ({
    ...graph.settings,
    blocks: graph.nodes.map(({ name, data }) => ({ name, ...data })),
    layout: { version: 1, nodes: graphs.positions(graph) },
  }),
  add: (graph, spot) => graphs.addNode(graph, graphs.freeName(graph.nodes.map((node) => node.name), graphs.letters), spot),
  isFixed: (_, id) => id === LOGIC,
  remove: graphs.removeElement,
  check: ({ nodes, settings }) => [
    ...block.checkSettings(settings, nodes.map(({ data }) => data)),
    ...nodes.flatMap(({ id, data }) => block.check(id, data, settings)), ...lookalikes(nodes),
  ],
  locate(graph, place) {
    const { key, index, rest } = splitPlace(place);
    if (key === "blocks" && graph.nodes[index]) return { id: graph.nodes[index].id, field: rest };
    return { id: key === "works_when" ? LOGIC : null, field: place };
  },
  read, arrange, draw, inspect,
  solve: blocks.solve,
  tabs: blocks.tabs,
  words: () => ({ ...blocks.words(), firstStep: null, node: t("Block"), guide: t("Click to add a block, and name it in the formula below.") }),
};
