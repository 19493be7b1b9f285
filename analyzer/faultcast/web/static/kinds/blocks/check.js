// The mistakes of a block diagram, and the parts that no path uses.
import { t } from "../../language/index.js";
import { nodesById, reach } from "../graph.js";
import { RULES, checkValues, gap, idle, lookalikes, splitPlace } from "../mistakes.js";
import * as block from "./block.js";

const stepsOf = ({ from, to, data }) => [[from, to], ...(data.both_ways ? [[to, from]] : [])];

/** The blocks that the solver found no use for. */
export function idleBlocks(graph, { unused }) {
  const nodes = nodesById(graph);
  return unused.filter(({ reason }) => reason === "ignored").map(({ place }) => {
    const { index } = splitPlace(place), { id, from, to, data } = graph.edges[index] ?? graph.nodes[index];
    const isBackwards = from && !data.both_ways && nodes.get(from).x > nodes.get(to).x;
    return idle(id, isBackwards ? t("It points backwards, so no path uses it. Reverse it.") : t("Whether the system works never depends on it."));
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
  return [...mistakes, ...strays.map(({ id }) => idle(id, t("It is on no path from the input to the output.")))];
}
