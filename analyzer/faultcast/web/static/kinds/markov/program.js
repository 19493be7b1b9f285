// A chain that was built from a repository. Its figures are for one run, and its file keeps them as they were built,
// in `graph.program`, so that every copy of an edited chain can say what it was before.
import { chance, count, figure, isNumber, percent } from "../../common/numbers.js";
import { t } from "../../language/index.js";
import { headlines, note, table } from "../../results/cards.js";
import { isMapping, named, own } from "../graph.js";
import { write } from "./document.js";
import { splitHistory } from "./histories.js";

const BETWEEN_RUNS = "(start)";
/** In runs: long enough for any run to have ended. */
const LONG = 1e6;
export const HIGHEST_ORDER = 3;

export const isProgram = (graph) => isMapping(graph.program) && Boolean(named(graph, BETWEEN_RUNS));

/** The rates belong to one order's histories, so another order needs the code again. Edits stay in their saved model. */
export const rebuild = (order) => void (location.hash = `#/chain/${order}`);

export function orderMistakes(graph) {
  if (!isProgram(graph) || graph.settings.order === graph.program.order) return [];
  const message = t("These rates were built for order {order}. Choose an order here to build the chain anew.", graph.program);
  return [{ id: null, field: "order", message, level: "error" }];
}

const moduleOf = (state) => splitHistory(state)[0];
const total = (values) => values.reduce((sum, value) => sum + value, 0);

export async function solve(ask, graph) {
  const result = await ask({ states: true }, { times: [LONG] }), states = result.virtual_states;
  const transitions = write(graph).transitions.filter(({ from }) => moduleOf(from) !== BETWEEN_RUNS);
  const once = await ask({}, { times: [LONG], transitions });
  const failing = (some) => total(some.map((state) => state.probability[0] * state.failure_rate));
  const byModule = Map.groupBy(states, (state) => moduleOf(state.name)), all = failing(states);
  const runs = total((byModule.get(BETWEEN_RUNS) ?? []).map((state) => state.probability[0] * total(Object.values(state.transitions))));
  const shares = [...byModule].map(([name, some]) => ({ name, share: failing(some) / all })).filter(({ share }) => share > 0);
  return {
    result, states, time: LONG, figures: [], hasOwnBaseline: true,
    shares: shares.sort((a, b) => b.share - a.share),
    perRun: once.reliability[0],
    relative: all / runs / graph.program.failures,
  };
}

function signed(change) {
  if (!isNumber(change)) return "–";
  return Math.abs(change) < 5e-5 ? t("as built") : `${change > 0 ? "+" : "−"}${percent(Math.abs(change))}`;
}

export function summary({ result, shares, perRun, relative }, session) {
  const { program } = session.graph, before = (name) => own(program.shares, name) ?? 0;
  const labels = [t("Reliability per run"), t("Expected failures in a run")];
  const format = (value) => chance(value, 1 - value, 4);
  const figures = [{ key: "run", value: perRun, format }, { key: "failures", value: signed(relative - 1) }];
  const gone = Object.keys(program.shares ?? {}).filter((name) => !shares.some((each) => each.name === name));
  const rows = [...shares, ...gone.map((name) => ({ name, share: 0 }))].map(({ name, share }) => [name, share, before(name)]);
  const share = (value) => (value > 0 && value < 1e-3 ? `< ${percent(1e-3)}` : percent(value));
  const pick = (name) => named(session.graph, name) && session.reveal(named(session.graph, name).id, null);
  const values = { gamma: figure(program.gamma), order: program.order, states: count(result.states - 1) };
  return [
    headlines(figures, labels, { figures: [{ key: "run", value: program.per_run }] }),
    note(program.is_assumed
      ? t("These figures compare versions and are no prediction: they assume that a defect shows with a chance of {gamma}.", values)
      : t("A defect shows with a chance of {gamma}, as the settings say.", values)),
    table(t("Where failures are to be expected"), [t("Module"), t("Share"), t("Before")], rows, { formats: [null, share, share], bar: 1, pick }),
    table(t("Now and before"), ["", t("Now"), t("Before")], [[labels[0], perRun, program.per_run], [t("Expected failures, relative"), relative, 1]], {
      formats: [null, (value) => figure(value, 4), (value) => figure(value, 4)],
      footnote: t("Order {order}, with {states} states. At order 1 a call may return to the wrong caller; higher orders share one figure, and tell more callers apart.", values),
    }),
  ];
}
