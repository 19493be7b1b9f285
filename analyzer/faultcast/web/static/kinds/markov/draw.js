// States, and arrows with their rates.
import { figure, isNumber, percent } from "../../common/numbers.js";
import { moduleShortener } from "../../drawing/names.js";
import { arrow, arrowhead, clearBend, line, pill, pillOutline } from "../../drawing/shapes.js";
import { spreadGraph } from "../../drawing/spread.js";
import { t } from "../../language/index.js";
import * as graphs from "../graph.js";
import { heatOf } from "./heat.js";
import { ratesOf, splitHistory } from "./histories.js";
import { isProgram } from "./program.js";

const MOST_LABELS = 40;

/** One rate, or the range of several. `rates` are pairs of a history and its rate. */
function rateRange(rates) {
  const values = rates.map(([, rate]) => rate);
  if (!values.every(isNumber)) return "?";
  const [low, high] = [Math.min(...values), Math.max(...values)].map((rate) => figure(rate, 3));
  return !values.length ? "0" : low === high ? low : `${low} … ${high}`;
}

/** Gives the rates that an element shows. A rate that longer histories always replace is left out. */
function shownRates(mistakes = []) {
  const replaced = new Set(mistakes.filter(({ level }) => level === "aside").map(({ id, after }) => `${id} ${after}`));
  return (element) => [...ratesOf(element)].filter(([after]) => !replaced.has(`${element.id} ${after}`));
}

/** Gives a node's two lines. */
function captions(graph, shown = shownRates(), shares = []) {
  const short = moduleShortener(graph.nodes.map((node) => node.name), 22);
  if (!isProgram(graph)) return (node) => [short(node.name), `λ ${rateRange(shown(node))}`];
  const known = new Map(shares.map(({ name, share }) => [name, share < 0.01 ? `< ${percent(0.01)}` : percent(Number(share.toFixed(2)))]));
  return (node) => [short(node.name), known.has(node.name) ? t("{share} of failures", { share: known.get(node.name) }) : "–"];
}

export function arrange(graph) {
  const caption = captions(graph);
  spreadGraph(graph, (node) => pillOutline(node, ...caption(node)), graph.edges.length > MOST_LABELS ? 90 : 125);
}

function edgeLabel(rates, short) {
  const [[after]] = rates;
  if (rates.length > 1 || !after) return rateRange(rates);
  return t("{rate} after {history}", { rate: rateRange(rates), history: splitHistory(after).map((name) => short(name) ?? "?").join(" ← ") });
}

function startMark({ x, y, width }) {
  const edge = x - width / 2 - 2;
  return ["g", { class: "start" }, ["circle", { cx: edge - 28, cy: y, r: 4, class: "head" }],
    ["path", { d: line([[edge - 28, y], [edge - 4, y]]), class: "wire" }], arrowhead([edge, y], 0)];
}

export const isColoured = (graph) => isProgram(graph) || graph.edges.length > MOST_LABELS;

export function draw(graph, selected, mistakes, shares = []) {
  const nodes = graphs.nodesById(graph);
  const shown = shownRates(mistakes), caption = captions(graph, shown, shares);
  const short = moduleShortener(graph.nodes.map((node) => node.name), 14);
  const outlines = new Map(graph.nodes.map((node) => [node.id, pillOutline(node, ...caption(node))]));
  const pairs = new Set(graph.edges.map(({ from, to }) => `${from} ${to}`));
  const isCrowded = graph.edges.length > MOST_LABELS;
  const bendOf = (from, to) => {
    const obstacles = isCrowded ? [] : outlines.values();
    if (from !== to) return clearBend(outlines.get(from), outlines.get(to), pairs.has(`${to} ${from}`) ? 20 : 0, obstacles);
    // A loop goes on the side away from the neighbours.
    const near = graph.nodes.filter(({ id }) => pairs.has(`${id} ${from}`) || pairs.has(`${from} ${id}`));
    return near.reduce((sum, node) => sum + Math.sign(node.y - nodes.get(from).y), 0);
  };
  const arrows = graph.edges.map((edge) => {
    const { id, from, to } = edge, isNear = [id, from, to].includes(selected);
    return {
      id,
      className: `edge${isCrowded ? (isNear ? " near" : " faint") : ""}`,
      title: t("Transition {a} → {b}", { a: nodes.get(from).name, b: nodes.get(to).name }),
      shapes: arrow(outlines.get(from), outlines.get(to), bendOf(from, to), (id === selected || !isCrowded) && edgeLabel(shown(edge), short)),
    };
  });
  const heat = heatOf(isColoured(graph) ? shares : []);
  const states = graph.nodes.map((node) => ({
    id: node.id,
    className: `node${heat.size ? ` heat-${heat.get(node.name) ?? 0}` : ""}`,
    title: t("State {name}", { name: node.name }),
    outline: outlines.get(node.id),
    shapes: [graph.starts.some((start) => start.node === node.id && start.chance) && startMark(outlines.get(node.id)), ...pill(outlines.get(node.id), ...caption(node))],
  }));
  return [...arrows, ...states];
}
