// The mistakes of a chain, and the states, arrows and rates that play no part in it.
import { t } from "../../language/index.js";
import { isEdge, nodesById } from "../graph.js";
import { RULES, checkValues, gap, hint, idle, lookalikes } from "../mistakes.js";
import { orders, splitHistory, walk } from "./histories.js";
import { orderMistakes } from "./program.js";

function checkRows(element, names) {
  const seen = new Set();
  return element.data.rows.flatMap(({ after, rate }, at) => {
    const name = splitHistory(after).find((part) => !names.has(part));
    const isRepeat = seen.has(after), repeat = t("This history has a rate already.");
    seen.add(after);
    const found = { after: name !== undefined ? t("There is no state “{name}”.", { name }) : isRepeat && !isEdge(element) && repeat, rate: RULES.rate(rate) };
    const errors = Object.entries(found).filter(([, message]) => message)
      .map(([key, message]) => ({ id: element.id, field: `${key}.${at}`, message, level: "error" }));
    return isRepeat && isEdge(element) ? [...errors, hint(element.id, `${repeat} ${t("The two are added up.")}`, `after.${at}`)] : errors;
  });
}

function idleness(element, { isReached, isTaken, moves }) {
  if (!isReached) return isEdge(element) ? t("It is never taken: nothing leads to its state.") : t("No transition leads here from the start.");
  if (!isEdge(element) || moves) return null;
  return isTaken ? t("A move to itself changes nothing unless a rate depends on it.") : t("It is never taken: its rate is 0 after every history that can happen.");
}

function unusedRows({ id, data }, { match, used }, order) {
  return data.rows.flatMap(({ after }, at) => {
    if (used.has(after)) return [];
    const field = `after.${at}`, length = splitHistory(after).length + 1;
    if (match.has(after)) return [{ id, field, after, message: t("Not used: longer histories cover every way here."), level: "aside" }];
    const history = splitHistory(after).join(" ← ");
    return [hint(id, length > order
      ? t("The rate after {history} is not used: it needs order {length}.", { history, length })
      : t("The rate after {history} is not used: this history cannot happen.", { history }), field)];
  });
}

export function check(graph) {
  const names = new Set(graph.nodes.map((node) => node.name)), elements = [...graph.nodes, ...graph.edges];
  const mistakes = [
    ...checkValues(null, graph.settings, { order: RULES.whole, times: RULES.times }),
    ...elements.flatMap((element) => checkRows(element, names)),
    ...lookalikes(graph.nodes),
    ...orderMistakes(graph),
  ];
  if (!graph.starts.length) return [...mistakes, ...graph.nodes.slice(0, 1).map(({ id }) => gap(id, t("Choose the state to start in.")))];
  // With a wrong value in it, the chain cannot be followed.
  if (mistakes.some(({ level }) => level === "error")) return mistakes;
  const usages = walk(graph), orderOf = orders(graph), nodes = nodesById(graph);
  return [...mistakes, ...elements.flatMap((element) => {
    const usage = usages.get(element.id), reason = idleness(element, usage);
    const rows = usage.isReached ? unusedRows(element, usage, orderOf(nodes.get(element.from ?? element.id).name)) : [];
    return reason ? [...rows, idle(element.id, reason)] : rows;
  })];
}
