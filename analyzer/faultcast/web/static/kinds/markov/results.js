// What a solved Markov chain shows.
import { html, iconButton } from "../../common/dom.js";
import { chance, count, figure } from "../../common/numbers.js";
import { t } from "../../language/index.js";
import { card, equations, firstOf, headlines, note, shareTable, table } from "../../results/cards.js";
import { chart } from "../../results/chart.js";
import { MOST_HISTORIES, expandedChain } from "../../results/state-graphs.js";
import { named } from "../graph.js";
import { pretty } from "./histories.js";
import * as program from "./program.js";

const MOST_LISTED = 5000;
const CURVE_POINTS = 60;

export async function solve(ask, graph) {
  if (program.isProgram(graph)) return program.solve(ask, graph);
  const result = await ask({});
  const last = Math.max(...result.times);
  const smooth = Array.from({ length: CURVE_POINTS + 1 }, (_, point) => last * (point / CURVE_POINTS) ** 2);
  const curves = await ask({}, { times: smooth });
  const at = Math.floor(result.times.length / 2), time = result.times[at];
  const figures = [
    { key: "mttf", value: result.mttf ?? "∞" },
    { key: `reliability ${time}`, value: result.reliability[at], rest: result.unreliability[at] },
    { key: `rate ${time}`, value: result.failure_rate[at], lowerIsBetter: true, format: (rate) => figure(rate, 4) },
  ];
  return { result, curves, figures, time, shares: result.failure_shares ?? [], curve: { times: curves.times, values: curves.reliability } };
}

function summary(solution, session) {
  if (program.isProgram(session.graph)) return program.summary(solution, session);
  const { result, curves, figures, time } = solution, { baseline } = session;
  const pick = (name) => session.reveal(named(session.graph, name).id, null);
  const when = { time: figure(time) };
  const rows = result.times.map((each, at) => [each, result.reliability[at], result.unreliability[at], result.failure_rate[at]]);
  return [
    headlines(figures, [t("Mean time to failure"), t("Reliability at {time}", when), t("Failure rate at {time}", when)], baseline),
    chart(t("Reliability"), [{ label: t("Reliability"), times: curves.times, values: curves.reliability }], { baseline: baseline?.curve, isChance: true }),
    shareTable(t("The states that matter most"), t("State"), result, pick),
    chart(t("Failure rate"), [{ label: t("Failure rate"), times: curves.times, values: curves.failure_rate, className: "third" }]),
    table(t("At the chosen times"), [t("Time"), t("Reliability"), t("Unreliability"), t("Failure rate")], rows, {
      formats: [null, (value, row) => chance(value, row[2])],
    }),
  ];
}

async function listed(solution, ask) {
  if (solution.result.states > MOST_LISTED) return null;
  return (solution.states ??= (await ask({ states: true }, { times: [solution.time] })).virtual_states);
}

const tooMany = () => note(t("More than {most} states are not listed. Lower the order.", { most: count(MOST_LISTED) }));

function orderStepper(order, session) {
  const isBuilt = program.isProgram(session.graph);
  const choose = isBuilt ? program.rebuild : (to) => session.change((graph) => void (graph.settings.order = to));
  const step = (symbol, label, to) => {
    const control = iconButton(symbol, label, () => choose(to));
    return Object.assign(control, { disabled: to < 1 || (isBuilt && to > program.HIGHEST_ORDER), id: `order-${symbol}` });
  };
  return html("div", { class: "stepper" }, step("minus", t("Lower the order"), order - 1),
    html("strong", {}, t("Order {order}", { order })), step("add", t("Raise the order"), order + 1));
}

async function expanded(solution, session, ask) {
  const { result, time } = solution;
  const size = t("States: {states}. Transitions: {transitions}.", { states: count(result.states), transitions: count(result.transitions) });
  const top = html("div", { class: "advice" }, orderStepper(session.graph.settings.order ?? result.order, session), html("p", {}, size));
  const states = await listed(solution, ask);
  if (!states) return [top, tooMany()];
  const rows = states.map((state, at) => [`P${at}`, pretty(state.name), state.failure_rate, state.probability[0]]);
  const moves = states.flatMap((state) => Object.entries(state.transitions).map(([to, rate]) => [pretty(state.name), pretty(to), rate]));
  const footnote = firstOf(MOST_HISTORIES, states.length) || t("B ← A is B entered from A. The darker a state, the higher its failure rate.");
  return [
    top,
    card(t("The expanded chain"), expandedChain(states), { footnote }),
    table(t("State table"), ["", t("State"), t("Failure rate"), t("Probability at {time}", { time: figure(time) })], rows),
    table(t("Transitions"), [t("From"), t("To"), t("Rate")], moves),
  ];
}

async function kolmogorov(solution, _, ask) {
  const states = await listed(solution, ask);
  if (!states) return [tooMany()];
  const numbers = new Map(states.map((state, at) => [state.name, at]));
  const rounded = (rate) => Number(rate.toPrecision(12));
  const entering = states.map(() => []), leaving = states.map(() => 0);
  states.forEach((state, at) => {
    for (const [to, rate] of Object.entries(state.transitions)) {
      if (to === state.name) continue;
      leaving[at] += rate;
      entering[numbers.get(to)].push(`${rounded(rate)}*P${at}`);
    }
  });
  const lines = states.map((_state, at) => {
    const terms = [...(leaving[at] ? [`-${rounded(leaving[at])}*P${at}`] : []), ...entering[at]];
    return `dP${at}/dt = ${terms.join(" + ") || 0}`;
  });
  const footnote = t("Failures aside. The failure rate is the sum of each P times its state's λ.");
  return [equations(lines, { footnote, names: states.map((state) => pretty(state.name)) })];
}

export const tabs = () => [
  ["summary", t("Summary"), summary], ["expanded", t("Expanded chain"), expanded], ["equations", t("Equations"), kolmogorov],
];
