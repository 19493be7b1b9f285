// A chain as an adjacency matrix that can be edited: one row for each state or history that has a rate.
import { html } from "../../common/dom.js";
import { parseNumber, typed } from "../../common/numbers.js";
import { shortener } from "../../drawing/names.js";
import { t } from "../../language/index.js";
import { RULES } from "../mistakes.js";
import { edgeBetween } from "./document.js";
import { historiesOf, historyOf, inherited, pretty, ratesOf } from "./histories.js";

const MOST_CELLS = 20_000;
const NONE = new Map();

/** A row's `columns` hold its state's rates by history: to each state entered, and then of failure. */
function matrixRows(graph) {
  const leaving = Map.groupBy(graph.edges, (edge) => edge.from);
  return graph.nodes.flatMap((node) => {
    const edges = leaving.get(node.id) ?? [], byTarget = new Map(edges.map((edge) => [edge.to, ratesOf(edge)]));
    const columns = [...graph.nodes.map(({ id }) => byTarget.get(id) ?? NONE), ratesOf(node)];
    return [...new Set(["", ...historiesOf([node, ...edges])])].map((after) => ({ node, after, columns }));
  });
}

function setRate(graph, { node, after }, target, rate) {
  const { data } = target ? edgeBetween(graph, node.id, target.id) : node;
  const old = data.rows.find((row) => row.after === after);
  data.rows = data.rows.filter((row) => row.after !== after || (row === old && rate !== undefined));
  if (old) old.rate = rate;
  else if (rate !== undefined) data.rows.push({ after, rate });
  graph.edges = graph.edges.filter((edge) => edge.data.rows.length);
}

function moveFocus(event) {
  const { target: input, key } = event;
  const isAtEdge = { ArrowLeft: input.selectionStart === 0, ArrowRight: input.selectionEnd === input.value?.length }[key] ?? true;
  const [down, right] = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[key] ?? [];
  const cell = input.closest("td");
  if (down === undefined || !isAtEdge || !cell) return;
  event.preventDefault();
  const next = cell.closest("table").rows[cell.parentNode.rowIndex + down]?.cells[cell.cellIndex + right]?.querySelector("input");
  next?.focus();
  next?.select();
}

function cell(session, row, target, value) {
  const from = pretty(historyOf(row.node.name, row));
  const label = target ? t("Rate from {from} to {to}", { from, to: target.name }) : t("Failure rate of {from}", { from });
  const input = html("input", { value: typed(value), "aria-label": label, inputmode: "decimal", size: 1 });
  const mark = (rate) => {
    const mistake = rate !== undefined && RULES.rate(rate);
    input.ariaInvalid = String(Boolean(mistake));
    input.title = mistake || "";
    input.classList.toggle("filled", rate !== undefined);
  };
  input.addEventListener("input", () => {
    const rate = parseNumber(input.value);
    mark(rate);
    session.change((live) => setRate(live, row, target, rate), { source: "matrix", merge: label });
  });
  mark(value);
  return html("td", { class: target ? target === row.node && "diagonal" : "failure" }, input);
}

/** Shows in grey what each empty cell inherits, and marks the cells whose rates are not used. */
function annotate({ graph, mistakes }, rows, body) {
  const remarks = Map.groupBy(mistakes.filter(({ level }) => level === "hint"), ({ id }) => id);
  const leaving = Map.groupBy(graph.edges, (edge) => edge.from);
  const columns = new Map(graph.nodes.map((node) => {
    const byTarget = new Map(leaving.get(node.id)?.map((edge) => [edge.to, edge]));
    return [node.id, [...graph.nodes.map(({ id }) => byTarget.get(id)), node].map((element) => element && { element, rates: ratesOf(element) })];
  }));
  rows.forEach(({ node, after }, at) => body.rows[at].querySelectorAll("input").forEach((input, column) => {
    const { element, rates } = columns.get(node.id)[column] ?? {};
    const isOwn = ({ field, isIdle }) => isIdle || element.data.rows[field.split(".")[1]]?.after === after;
    const remark = rates?.has(after) && remarks.get(element.id)?.find(isOwn);
    input.placeholder = typed(rates && inherited(rates, after));
    input.classList.toggle("hint", Boolean(remark));
    if (input.ariaInvalid !== "true") input.title = remark?.message ?? "";
  }));
}

export function matrix(session) {
  const { graph } = session;
  const rows = matrixRows(graph);
  if (rows.length * graph.nodes.length > MOST_CELLS) {
    return html("p", { class: "empty" }, t("This chain is too large for the matrix view. Edit it in the drawing."));
  }
  const heading = (scope, names, most) => {
    const short = shortener(names, most);
    return names.map((name) => html("th", { scope, title: name }, short(name)));
  };
  const lefts = heading("row", rows.map((row) => pretty(historyOf(row.node.name, row))), 34);
  const body = html("tbody", { oninput: () => annotate(session, rows, body) }, rows.map((row, at) => html("tr", { class: row.after && "history" },
    lefts[at], [...graph.nodes, null].map((target, column) => cell(session, row, target, row.columns[column].get(row.after))))));
  annotate(session, rows, body);
  return html(
    "table", { class: "matrix", onkeydown: moveFocus },
    html("caption", {}, t("The rate from each row to each column. An empty cell takes the grey rate of a shorter history, or else is 0.")),
    html("thead", {}, html("tr", {}, html("td"), heading("col", graph.nodes.map((node) => node.name), 14),
      html("th", { scope: "col", class: "failure" }, t("Failure rate λ")))),
    body,
  );
}
