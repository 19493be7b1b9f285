// The mistakes of a block diagram, and the parts that no path uses.
import { t } from "../../language/index.js";
import { reach } from "../graph.js";
import { RULES, checkValues, gap, idle, lookalikes } from "../mistakes.js";
import * as block from "./block.js";

const MOST_TRACED = 150;

const stepsOf = ({ from, to, data }) => [[from, to], ...(data.both_ways ? [[to, from]] : [])];

/** A path passes no junction twice, so a step is of use only if each end can be reached without the other. */
function isOnPath({ source, sink }, steps, [from, to]) {
  const ahead = reach([source], steps.filter(([start]) => start !== to && start !== sink));
  const behind = reach([sink], steps.filter(([, end]) => end !== from && end !== source).map((step) => step.toReversed()));
  return ahead.has(from) && behind.has(to) && from !== sink && to !== source;
}

function idleBlocks(graph, steps) {
  // In a large diagram the solver names the idle blocks, but it knows a block that stands twice as one.
  const byName = Map.groupBy(graph.edges, ({ data }) => data.name);
  const traced = graph.edges.length <= MOST_TRACED ? graph.edges : graph.edges.filter(({ data }) => byName.get(data.name).length > 1);
  return traced.slice(0, MOST_TRACED).filter((edge) => !stepsOf(edge).some((step) => isOnPath(graph, steps, step))).map((edge) => {
    const isBackwards = isOnPath(graph, [...steps, [edge.to, edge.from]], [edge.to, edge.from]);
    return idle(edge.id, isBackwards ? t("It points backwards, so no path uses it. Reverse it.") : t("It is on no path from the input to the output."));
  });
}

export function check(graph) {
  const mistakes = [
    ...block.checkSettings(graph.settings, graph.edges.map(({ data }) => data)),
    ...graph.edges.flatMap(({ id, data }) => block.check(id, data, graph.settings)),
    ...graph.nodes.flatMap(({ id, data }) => checkValues(id, data, { at_least: RULES.whole })),
    ...lookalikes(graph.edges, ({ data }) => data.name), ...lookalikes(graph.nodes),
  ];
  if (!graph.edges.length) return mistakes;
  const steps = graph.edges.flatMap(stepsOf);
  const ahead = reach([graph.source], steps), behind = reach([graph.sink], steps.map((step) => step.toReversed()));
  if (!ahead.has(graph.sink)) return [...mistakes, gap(graph.sink, t("No path leads here from the input yet."))];
  const strays = graph.nodes.filter(({ id }) => !ahead.has(id) || !behind.has(id));
  return [...mistakes, ...idleBlocks(graph, steps), ...strays.map(({ id }) => idle(id, t("It is on no path from the input to the output.")))];
}
