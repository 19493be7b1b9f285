// Rates that depend on history. They are rows of their node or edge: `data.rows` holds `{after, rate}`, where `after`
// is what came before, such as "web" or "web<-batch". On each element, the longest history that matches wins.
import { nodesById, own } from "../graph.js";

export const ARROW = "<-";
export const splitHistory = (text) => (text.trim() ? text.split(/<-|←/).map((part) => part.trim()) : []);
export const pretty = (history) => history.replaceAll(ARROW, " ← ");
export const historyOf = (name, { after }) => (after ? name + ARROW + after : name);

const shorter = (after) => after.slice(0, Math.max(0, after.lastIndexOf(ARROW)));

/** The longest start of `after` that `known` has. */
function longestMatch(after, known) {
  while (after && !known.has(after)) after = shorter(after);
  return known.has(after) ? after : undefined;
}

/** An element's rate for each history that it names. Repeated rates add up. */
export function ratesOf({ data }) {
  const rates = new Map();
  for (const { after, rate } of data.rows) rates.set(after, rates.has(after) ? rates.get(after) + rate : rate);
  return rates;
}

/** The rate that holds after `after` unless the element names that very history. */
export const inherited = (rates, after) => (after ? rates.get(longestMatch(shorter(after), rates)) : undefined);

/** The histories that any of `elements` names, each after those that it may inherit from. */
export const historiesOf = (elements) => [...new Set(elements.flatMap(({ data }) => data.rows.map((row) => row.after)))].sort();

/** Gives the number of modules that a state remembers, itself included. */
export function orders({ nodes, edges, settings }) {
  const longest = historiesOf([...nodes, ...edges]).reduce((most, after) => Math.max(most, splitHistory(after).length + 1), 1);
  return (name) => Number(own(settings.orders, name) ?? settings.order ?? longest);
}

/**
 * Walks the chain from its start. For each element, gives the histories of its rows that `match` at some point, and those
 * `used` because no longer one does. A loop that always leads back to the same history does not `move`.
 */
export function walk(graph) {
  const nodes = nodesById(graph), orderOf = orders(graph), leaving = Map.groupBy(graph.edges, (edge) => edge.from);
  const found = new Map(), remembered = new Set(graph.nodes.map((node) => node.name));
  for (const element of [...graph.nodes, ...graph.edges]) {
    const rates = ratesOf(element), { name } = nodes.get(element.from ?? element.id);
    found.set(element.id, { rates, match: new Set(), used: new Set(), isReached: false, isTaken: false, moves: false });
    // Only as much is remembered as can still grow into a history that has a rate.
    for (const after of rates.keys()) [name, ...splitHistory(after)].forEach((_, at, parts) => remembered.add(parts.slice(at).join(ARROW)));
  }
  const states = new Map();
  const enter = (node, earlier) => {
    const state = longestMatch([node.name, ...earlier].slice(0, orderOf(node.name) || 1).join(ARROW), remembered);
    states.set(state, node);
    return state;
  };
  const rateAfter = (usage, after) => {
    const best = longestMatch(after, usage.rates);
    usage.isReached = true;
    usage.used.add(best);
    for (let each = best; each !== undefined; each = each ? shorter(each) : undefined) usage.match.add(each);
    return usage.rates.get(best);
  };
  for (const { node, after, chance } of graph.starts) if (chance) enter(nodes.get(node), splitHistory(after));
  for (const [state, node] of states) {
    const after = state.slice(node.name.length + ARROW.length);
    rateAfter(found.get(node.id), after);
    for (const edge of leaving.get(node.id) ?? []) {
      const usage = found.get(edge.id), rate = rateAfter(usage, after);
      if (!rate) continue;
      usage.isTaken = true;
      if (enter(nodes.get(edge.to), state.split(ARROW)) !== state) usage.moves = true;
    }
  }
  return found;
}
