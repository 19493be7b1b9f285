// Markov chains of any order.
import { isNumber } from "../../common/numbers.js";
import { choiceField, nameField, numberField, textField, timesField } from "../../editor/fields.js";
import { t } from "../../language/index.js";
import * as graphs from "../graph.js";
import { check } from "./check.js";
import { edgeBetween, followRename, locate, read, remove, write } from "./document.js";
import { arrange, draw, isColoured } from "./draw.js";
import { legend } from "./heat.js";
import { ARROW, inherited, pretty, ratesOf, splitHistory } from "./histories.js";
import { matrix } from "./matrix.js";
import { HIGHEST_ORDER, isProgram, rebuild } from "./program.js";
import * as results from "./results.js";

function rowFields(element, label, names) {
  const { rows } = element.data;
  const hasHistory = rows.length > 1 || rows.some((row) => row.after);
  return rows.map((row, at) => {
    const rate = numberField(label, row, "rate", { field: `rate.${at}` });
    if (!hasHistory) return rate;
    const setAfter = (text) => (row.after = splitHistory(text).join(ARROW));
    const after = textField(t("If it came from"), `after.${at}`, pretty(row.after), setAfter, { placeholder: t("anywhere"), suggestions: names });
    return { pair: [after, rate], remove: rows.length > 1 && (() => void rows.splice(at, 1)) };
  });
}

function inspect(graph, element) {
  if (!element && isProgram(graph)) {
    const orders = Array.from({ length: HIGHEST_ORDER }, (_, at) => [String(at + 1), t("Order {order}", { order: at + 1 })]);
    return { fields: [choiceField(t("Build anew at"), "order", orders, String(graph.settings.order), rebuild)] };
  }
  if (!element) {
    return { fields: [numberField(t("Order"), graph.settings, "order", { placeholder: t("automatic") }), timesField(graph.settings)] };
  }
  const { rows } = element.data;
  const names = graph.nodes.map((node) => node.name);
  const addRow = () => {
    const nodes = graphs.nodesById(graph), id = element.from ?? element.id;
    const callers = graph.edges.filter((edge) => edge.to === id).map((edge) => nodes.get(edge.from).name);
    const rates = ratesOf(element), isNew = (after) => !rates.has(after);
    let choices = ["", ...callers, ...names];
    while (!choices.some(isNew)) choices = choices.filter(Boolean).flatMap((after) => names.map((name) => after + ARROW + name));
    // The new row starts with the rate that held until now, so that adding it changes nothing.
    const after = choices.find(isNew);
    rows.push({ after, rate: inherited(rates, after) ?? 0 });
  };
  const scale = (factor) => () => {
    for (const row of rows) if (isNumber(row.rate)) row.rate *= factor;
  };
  const common = [
    { label: "× ½", title: t("Halve its rates"), run: scale(0.5) },
    { label: "× 2", title: t("Double its rates"), run: scale(2) },
    { label: rows.length ? t("Rate by history") : t("Failure rate λ"), symbol: "add", run: addRow },
  ];
  if (graphs.isEdge(element)) return { fields: rowFields(element, t("Rate"), names), actions: common };
  const isOnlyStart = graph.starts.length === 1 && graph.starts[0].node === element.id;
  const startHere = () => void (graph.starts = [{ node: element.id, after: "", chance: 1 }]);
  const noArrow = (name) => splitHistory(name).length > 1 && t("An arrow cannot be part of a name.");
  return {
    fields: [nameField(graph, element, (old, name) => followRename(graph, old, name), noArrow), ...rowFields(element, t("Failure rate λ"), names)],
    actions: [...common, !isOnlyStart && { label: t("Start here"), run: startHere }],
  };
}

function add(graph, spot) {
  const name = graphs.freeName(graph.nodes.map((node) => node.name), graphs.letters);
  const node = graphs.addNode(graph, name, spot, { rows: [{ after: "", rate: 0.001 }] });
  if (!graph.starts.length) graph.starts.push({ node: node.id, after: "", chance: 1 });
  return node;
}

function connect(graph, from, to) {
  const edge = edgeBetween(graph, from, to);
  if (!edge.data.rows.length) edge.data.rows.push({ after: "", rate: 1 });
  return edge;
}

export const markov = {
  name: "markov",
  blank: () => ({ ...graphs.emptyGraph("markov"), starts: [] }),
  isBlank: (graph) => !graph.nodes.length,
  read: (document) => read(document, arrange),
  hasLoops: true,
  hasTimes: true,
  settingsBesideTable: () => ({ times: true, order: true }),
  write, add, connect, remove, arrange, draw, check, locate, inspect, matrix,
  legend: (graph, shares) => isColoured(graph) && shares.length > 0 && legend(),
  solve: results.solve,
  tabs: results.tabs,
  words: () => ({
    title: t("Markov chain"),
    about: t("Modules that pass control and may fail. How long until the first failure?"),
    node: t("State"),
    guide: t("Click to add a state. Drag one state onto another to add a transition."),
  }),
};
