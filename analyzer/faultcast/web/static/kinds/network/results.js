// The verdict on a network, and the matrix of its pairs.
import { button, html, icon } from "../../common/dom.js";
import { chance, count, percent } from "../../common/numbers.js";
import { t } from "../../language/index.js";
import { card, headlines, note, table } from "../../results/cards.js";
import { MOST_NODES, heatmap } from "../../results/heatmap.js";
import { addEdge, named } from "../graph.js";

const pairChance = (pair) => chance(pair.probability, pair.failure_probability);
const between = ({ source, target }) => `${source} – ${target}`;
const estimate = ({ exact, samples }) => !exact && t("These figures are estimates. Samples: {samples}.", { samples: count(samples) });

export async function solve(ask, graph) {
  const result = await ask({});
  const weakest = result.weakest_pair;
  const figures = [
    { key: "weakest", value: weakest.probability, rest: weakest.failure_probability },
    { key: "vertex", value: result.vertex_connectivity },
    { key: "edge", value: result.edge_connectivity },
  ];
  return { result, figures, blamed: weakSpots(graph, result) };
}

/** Every node and link whose loss alone splits the network. */
function weakSpots(graph, { single_point_nodes: nodes, single_point_links: links }) {
  const ids = new Map(graph.nodes.map(({ id, name }) => [name.normalize(), id]));
  const key = (ends) => ends.toSorted().join();
  const bridges = new Set(links.map((ends) => key(ends.map((name) => ids.get(name)))));
  return [...nodes.map((name) => ids.get(name)), ...graph.edges.filter(({ from, to }) => bridges.has(key([from, to]))).map(({ id }) => id)];
}

function reasons(result) {
  const target = chance(result.target_probability);
  if (result.stable === null) return [t("The samples cannot tell whether every pair meets the target of {target}.", { target })];
  if (result.stable) {
    const met = result.target_probability && t("Every pair meets the target of {target}.", { target });
    return [t("No single node or link splits the network."), met];
  }
  const [node] = result.cut_nodes, [link] = result.cut_links;
  const singles = result.single_point_nodes.length + result.single_point_links.length;
  return [
    result.vertex_connectivity < 2 &&
      (node ? t("Losing node {node} splits the network.", { node }) : t("Two nodes are too few to be stable.")),
    result.edge_connectivity < 2 && t("Losing link {link} splits the network.", { link: link.join(" – ") }),
    singles > 2 && t("There are {count} such nodes and links, drawn in red.", { count: count(singles) }),
    result.pairs_below_target && t("Pairs below the target of {target}: {below} of {all}.", {
      target, below: count(result.pairs_below_target), all: count(result.pairs.length),
    }),
  ];
}

function advice({ best_new_link: link, links_needed: needed, stable }, session) {
  const add = () => session.change((graph) => {
    const [from, to] = [link.source, link.target].map((name) => named(graph, name).id);
    return addEdge(graph, from, to, { probability: link.probability });
  });
  const values = {
    link: between(link), probability: chance(link.probability), weakest: pairChance(link.weakest_pair),
    before: chance(link.joined_before), after: chance(link.joined_after),
  };
  const gain = link.lifts_weakest
    ? t("A link {link} with probability {probability} would lift the weakest pair to {weakest}.", values)
    : t("A link {link} with probability {probability} would lift that pair from {before} to {after}. The weakest pair would stay at {weakest}.", values);
  const outlook = link.stable && !stable ? t("The network would be stable.") : needed > 1 && t("New links needed to leave no single point of failure: {needed}.", { needed });
  return card(t("The best new link"), html(
    "div", { class: "advice" },
    html("p", {}, gain, " ", outlook),
    button(t("Add it"), add, { symbol: "add" }),
  ));
}

function verdict({ result, figures }, session) {
  const [word, tone] = result.stable ? [t("Stable"), "good"] : result.stable === null ? [t("Undecided"), "unsure"] : [t("Not stable"), "bad"];
  const links = result.weakest_links.map((link) => [link.source, link.target, link.probability, link.importance]);
  const labels = [t("Weakest pair, {pair}", { pair: between(result.weakest_pair) }), t("Vertex connectivity"), t("Edge connectivity")];
  return [
    html("div", { class: `verdict ${tone}` }, icon(result.stable ? "check" : "alert"),
      html("div", {}, html("h3", {}, word), html("p", {}, reasons(result).filter(Boolean).join(" ")))),
    estimate(result) && note(estimate(result)),
    headlines(figures, labels, session.baseline),
    result.best_new_link && advice(result, session),
    table(t("The links that matter most"), [t("From"), t("To"), t("Probability"), t("Share of disconnections")], links, {
      formats: [null, null, chance, percent], bar: 3,
    }),
  ];
}

function pairs({ result }) {
  const rows = result.pairs
    .toSorted((a, b) => b.failure_probability - a.failure_probability)
    .map((pair) => [pair.source, pair.target, pair.probability, pair.failure_probability, ...(pair.interval ?? [])]);
  const columns = [t("From"), t("To"), t("Connected"), t("Apart"), ...(result.exact ? [] : [t("95% from"), t("95% to")])];
  const matrix = () => {
    const cells = result.nodes.map((name, row) => [name, ...result.nodes.map((_, column) => (row === column ? 1 : null))]);
    const numbers = new Map(result.nodes.map((name, at) => [name, at]));
    for (const { source, target, probability } of result.pairs) {
      const [a, b] = [numbers.get(source), numbers.get(target)];
      cells[a][b + 1] = cells[b][a + 1] = probability;
    }
    return { rows: [[estimate(result) || "", ...result.nodes], ...cells] };
  };
  const fits = result.nodes.length <= MOST_NODES;
  return [
    estimate(result) && note(estimate(result)),
    card(t("The chance that each pair is connected"), fits ? heatmap(result) : note(t("Too large to draw. The CSV file holds all of it.")), {
      csv: matrix,
      footnote: [estimate(result), fits && result.pairs_below_target > 0 && t("Red cells are below the target.")].filter(Boolean).join(" ") || null,
    }),
    table(t("Pairs, the weakest first"), columns, rows, { formats: [null, null, (value, row) => chance(value, row[3]), null, chance, chance] }),
  ];
}

export const tabs = () => [["summary", t("Verdict"), verdict], ["pairs", t("Pairs"), pairs]];
