// What a solved block diagram shows.
import { html } from "../../common/dom.js";
import { chance, count, figure, percent } from "../../common/numbers.js";
import { t } from "../../language/index.js";
import { card, equations, firstOf, headlines, note, shareTable, table } from "../../results/cards.js";
import { chart } from "../../results/chart.js";
import { LISTED, MOST_EXPORTED, aboutCriticality, atTimes, cutSetTable } from "../../results/cut-sets.js";
import { MOST_CUT_SETS, faultTree } from "../../results/fault-tree.js";
import { MOST_STATES, stateGraph } from "../../results/state-graphs.js";
import { idleBlocks } from "./check.js";

const MOST_NAMED = 10;

export async function solve(ask, graph) {
  const result = await ask({ curves: true, states: LISTED, cut_sets: LISTED });
  const { times, curves } = result;
  const at = Math.floor(times.length / 2);
  const figures = [
    { key: `availability ${times[at]}`, value: result.availability[at], rest: result.unavailability[at] },
    { key: `reliability ${times[at]}`, value: result.reliability?.[at], rest: result.unreliability?.[at] },
    { key: "mttf", value: result.mttf },
  ];
  return { result, figures, mistakes: idleBlocks(graph, result), time: times[at], curve: { times: curves.times, values: curves.reliability } };
}

function assumption({ key, value, blocks }, { blocks: all }) {
  const label = { failure_rate: t("Failure rate λ"), repair_rate: t("Repair rate μ"), repairs: t("Repairs allowed"), standby_rate: t("Failure rate while idle") }[key];
  const names = blocks.slice(0, MOST_NAMED).join(", ") + (blocks.length > MOST_NAMED ? ` (+${count(blocks.length - MOST_NAMED)})` : "");
  return `${label} = ${figure(value)} (${blocks.length === all.length ? t("every block") : names})`;
}

function summary({ result, figures, time }, session) {
  const { baseline, graph } = session;
  const pick = (name) => session.reveal([...graph.edges, ...graph.nodes].find((each) => (each.data.name ?? each.name) === name).id, null);
  const { times, curves, long_run: settled } = result;
  const terms = Object.entries(result.formula_terms).map(([name, term]) => html("p", {}, `${name} = ${term}`));
  const labels = [t("Availability at {time}", { time: figure(time) }), t("Reliability at {time}", { time: figure(time) }), t("Mean time to failure")];
  const series = [
    { label: t("Availability"), times: curves.times, values: curves.availability, className: "second" },
    { label: t("Reliability"), times: curves.times, values: curves.reliability },
  ];
  const rows = times.map((each, at) => [each, result.availability[at], result.unavailability[at], result.reliability?.[at], result.downtime[at]]);
  return [
    headlines(figures, labels, baseline),
    result.assumed.length > 0 && note(t("Assumed, since none is given: {values}.", { values: result.assumed.map((each) => assumption(each, result)).join("; ") })),
    settled && note(t("In the long run, availability is {availability}. Minutes down a year: {minutes}.", {
      availability: chance(settled.availability, settled.unavailability), minutes: figure(settled.downtime_minutes_per_year, 4),
    })),
    card(t("Operability function"), html("div", { class: "formula", tabindex: 0 }, html("p", {}, result.formula), terms)),
    chart(t("Over time"), series, { unit: result.time_unit, baseline: baseline?.curve, isChance: true }),
    table(t("At the chosen times"), [t("Time"), t("Availability"), t("Unavailability"), t("Reliability"), t("Downtime")], rows, {
      formats: [null, (value, row) => chance(value, row[2]), null, chance],
    }),
    shareTable(t("The blocks that matter most"), t("Block"), result, pick),
    table(t("Importance at {time}", { time: figure(Math.max(...times)) }), [t("Block"), t("Birnbaum importance"), t("Criticality")],
      result.importance.map((block) => [block.name, block.birnbaum, block.criticality]),
      { formats: [null, null, percent], pick, footnote: aboutCriticality() }),
  ];
}

const stateTotal = ({ states }) => (states.working === null || states.down === null ? Infinity : states.working + states.down + states.critical);

const conditions = () => ({ working: t("working"), down: t("down"), critical: t("critical") });

const stateRows = ({ graph, times }) => graph.states.map((state) => [
  state.name, conditions()[state.condition], state.failed.join(", "),
  Object.entries(state.repairs_used).map(([name, used]) => `${name} ×${used}`).join(", "),
  ...(state.probability ?? times.map(() => null)),
]);

const moveRows = ({ graph }) =>
  graph.transitions.map((move) => [move.source, move.target, move.block, move.event === "failure" ? t("failure") : t("repair"), move.rate]);

/** The footnote and the whole CSV file of a table that `rowsOf` makes from the listed states. */
function ofStates(result, ask, rowsOf) {
  const all = stateTotal(result);
  const whole = async () => {
    const full = result.graph.complete ? result : await ask({ states: MOST_EXPORTED, cut_sets: 0, reliability: false });
    return { rows: rowsOf(full), shown: full.graph.states.length, all: full.graph.complete ? 0 : all };
  };
  const listed = { shown: count(result.graph.states.length) };
  return { whole, footnote: !result.graph.complete && t("For the first {shown} states. The CSV file has more.", listed) };
}

function states({ result }, _, ask) {
  const { graph, states: counts, times } = result;
  const figures = ["working", "down", "critical"].map((key) => ({ key, value: counts[key], format: count }));
  const short = (value) => figure(value, 4);
  return [
    headlines(figures, [t("Working states"), t("Down, repairable"), t("Critical")]),
    card(t("State graph"), stateGraph(graph, conditions()), { footnote: firstOf(MOST_STATES, stateTotal(result)) }),
    table(t("State table"), [t("State"), t("Condition"), t("Failed"), t("Repairs used"), ...atTimes(times)], stateRows(result), {
      ...ofStates(result, ask, stateRows), formats: [null, null, null, null, ...times.map(() => short)],
    }),
    table(t("Transitions"), [t("From"), t("To"), t("Block"), t("Event"), t("Rate")], moveRows(result), ofStates(result, ask, moveRows)),
  ];
}

function kolmogorov({ result }, _, ask) {
  const { whole, footnote } = ofStates(result, ask, ({ graph }) => graph.equations.map((line, at) => [`S${at}`, line]));
  return [equations(result.graph.equations, { whole, footnote: footnote || t("Pn is the probability of state Sn. At the start, P0 = 1.") })];
}

function tree({ result }, _, ask) {
  const { cut_sets: cutSets, cut_set_count: all } = result;
  if (!cutSets.length) return [note(t("No set of failed blocks brings the system down."))];
  return [
    card(t("Fault tree"), faultTree(cutSets, all), { footnote: firstOf(MOST_CUT_SETS, all) }),
    card(t("Failure function"), html("div", { class: "formula", tabindex: 0 }, result.failure_function)),
    cutSetTable(t("Failed blocks"), result, (most) => ask({ cut_sets: most, reliability: false })),
  ];
}

export const tabs = () => [
  ["summary", t("Summary"), summary], ["states", t("States"), states],
  ["equations", t("Equations"), kolmogorov], ["tree", t("Fault tree"), tree],
];
