// A Markov model file as a graph of modules. In a file, a history's transitions replace all those of a shorter one. In a
// drawing, each arrow keeps its rate until it is given another. So reading adds zeros, and writing adds inherited rates.
import { fromFile } from "../../common/numbers.js";
import * as graphs from "../graph.js";
import { splitPlace } from "../mistakes.js";
import { ARROW, historiesOf, historyOf, inherited, ratesOf, splitHistory } from "./histories.js";

export function edgeBetween(graph, from, to) {
  return graph.edges.find((edge) => edge.from === from && edge.to === to) ?? graphs.addEdge(graph, from, to, { rows: [] });
}

const bySource = (graph) => Map.groupBy(graph.edges, (edge) => edge.from);

/** `copies` are the rows that `write` added. They go again, unless the file was changed by hand. */
function inheritAsDrawn(siblings, copies) {
  const histories = historiesOf(siblings);
  for (const { data } of siblings) {
    const rates = ratesOf({ data });
    for (const after of histories.filter((each) => !rates.has(each))) {
      if (!inherited(rates, after)) continue;
      data.rows.push({ after, rate: 0 });
      rates.set(after, 0);
    }
    data.rows = data.rows.filter((row) => !(copies.has(row) && row.rate === rates.get(row.after) && row.rate === inherited(rates, row.after)));
  }
}

export function read({ states, transitions, failure_rates: rates, start, layout, ...settings }, arrange) {
  const graph = graphs.emptyGraph("markov", graphs.withNumbers(settings, ["order"]));
  if (layout?.program) graph.program = layout.program;
  const nodeNamed = graphs.nodeMaker(graph, () => ({ rows: [] }));
  const historyAt = (value, place) => {
    const [name, ...earlier] = splitHistory(graphs.nameAt(value, place));
    return { node: nodeNamed(graphs.nameAt(name, place)), after: earlier.join(ARROW) };
  };
  graphs.listAt(states, "states").forEach((name, at) => historyAt(name, `states[${at}]`));
  const starts = graphs.isMapping(start) ? Object.entries(start) : start === undefined ? [] : [[start, 1]];
  graph.starts = starts.map(([history, chance]) => {
    const { node, after } = historyAt(history, "start");
    return { node: node.id, after, chance: fromFile(chance) };
  });
  const edges = new Map(), copies = new Set(), listed = new Set(Array.isArray(layout?.inherited) ? layout.inherited : []);
  graphs.listAt(transitions, "transitions").forEach((move, at) => {
    const { from, to, rate, ...notes } = move ?? {};
    const { node, after } = historyAt(from, `transitions[${at}].from`);
    const target = historyAt(to, `transitions[${at}].to`);
    graphs.expect((historyOf(node.name, { after }) + ARROW).startsWith(target.after && target.after + ARROW), `transitions[${at}].to`);
    const key = `${node.id} ${target.node.id}`;
    if (!edges.has(key)) edges.set(key, graphs.addEdge(graph, node.id, target.node.id, { rows: [] }));
    const row = { after, rate: fromFile(rate), notes };
    edges.get(key).data.rows.push(row);
    if (listed.has(at)) copies.add(row);
  });
  for (const siblings of bySource(graph).values()) inheritAsDrawn(siblings, copies);
  for (const [history, rate] of graphs.entriesAt(rates, "failure_rates")) {
    const { node, after } = historyAt(history, `failure_rates.${history}`);
    node.data.rows.push({ after, rate: fromFile(rate) });
  }
  return graphs.place(graph, layout, arrange);
}

/** The file's transitions. `at` is the place among the edge's rows, which an inherited rate does not have. */
function moves(graph) {
  const histories = new Map([...bySource(graph)].map(([from, siblings]) => [from, historiesOf(siblings)]));
  return graph.edges.flatMap((edge) => {
    const rates = ratesOf(edge);
    const lacking = histories.get(edge.from).filter((after) => !rates.has(after) && inherited(rates, after));
    return [
      ...edge.data.rows.map((row, at) => ({ edge, row, at })),
      ...lacking.map((after) => ({ edge, row: { after, rate: inherited(rates, after) } })),
    ];
  });
}

export function write(graph) {
  const nodes = graphs.nodesById(graph);
  const starts = graph.starts.map((start) => [historyOf(nodes.get(start.node).name, start), start.chance]);
  const rates = graph.nodes.flatMap(({ name, data }) => data.rows.map((row) => [historyOf(name, row), row.rate ?? ""]));
  const all = moves(graph), copies = all.flatMap(({ at }, place) => (at === undefined ? [place] : []));
  return {
    ...graph.settings,
    states: graph.nodes.map((node) => node.name),
    start: starts.length > 1 ? Object.fromEntries(starts) : starts[0]?.[0],
    transitions: all.map(({ edge, row }) => ({
      from: historyOf(nodes.get(edge.from).name, row), to: nodes.get(edge.to).name, rate: row.rate, ...row.notes,
    })),
    failure_rates: Object.fromEntries(rates),
    layout: { version: 1, nodes: graphs.positions(graph), inherited: copies.length ? copies : undefined, program: graph.program },
  };
}

export function locate(graph, place) {
  const { key, index, rest } = splitPlace(place);
  const move = key === "transitions" && moves(graph)[index];
  if (move) return { id: move.edge.id, field: `${rest === "rate" ? "rate" : "after"}.${move.at}` };
  const node = key === "states" ? graph.nodes[index] : rest && graphs.named(graph, splitHistory(rest)[0]);
  return node ? { id: node.id } : { id: null, field: key };
}

const everyRow = (graph) => [...[...graph.nodes, ...graph.edges].flatMap(({ data }) => data.rows), ...graph.starts];

export function followRename(graph, old, name) {
  for (const row of everyRow(graph)) row.after = splitHistory(row.after).map((part) => (part === old ? name : part)).join(ARROW);
  const { orders } = graph.settings;
  if (graphs.isMapping(orders)) {
    graph.settings.orders = Object.fromEntries(Object.entries(orders).map(([key, order]) => [key === old ? name : key, order]));
  }
}

/** A state takes with it every history that mentions it. */
export function remove(graph, id) {
  const { name } = graphs.find(graph, id);
  graphs.removeElement(graph, id);
  if (name === undefined) return;
  const mentions = (row) => splitHistory(row.after).includes(name);
  for (const { data } of [...graph.nodes, ...graph.edges]) data.rows = data.rows.filter((row) => !mentions(row));
  graph.edges = graph.edges.filter((edge) => edge.data.rows.length);
  if (graphs.isMapping(graph.settings.orders)) delete graph.settings.orders[name];
  const starts = graph.starts.filter((start) => start.node !== id && !mentions(start));
  const total = starts.reduce((sum, start) => sum + start.chance, 0);
  if (starts.length === graph.starts.length) return;
  graph.starts = total > 0
    ? starts.map((start) => ({ ...start, chance: start.chance / total }))
    : graph.nodes.slice(0, 1).map((node) => ({ node: node.id, after: "", chance: 1 }));
}
