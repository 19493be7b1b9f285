// Cut sets and importance, which block diagrams and fault trees share.
import { figure } from "../common/numbers.js";
import { t } from "../language/index.js";
import { firstOf, table } from "./cards.js";

/** How many states or cut sets a page asks for, and how many the server lists at most. */
export const [LISTED, MOST_EXPORTED] = [1000, 100_000];

export const aboutCriticality = () =>
  t("Criticality is the part of the chance of being failed that would go without it. The parts overlap, so they may add up to more than 100%.");
export const atTimes = (times) => times.map((time) => `t = ${figure(time)}`);
const rowsOf = (result) => result.cut_sets.map((set) => [set.members.join(" · "), ...set.probability]);

/** `solveFor` gives the result with more cut sets listed. */
export function cutSetTable(heading, result, solveFor, { pick, title = t("Minimal cut sets") } = {}) {
  const { cut_sets: { length }, cut_set_count: all } = result;
  const whole = async () => {
    const rows = rowsOf(length < all ? await solveFor(MOST_EXPORTED) : result);
    return { rows, shown: rows.length, all };
  };
  const limit = result.max_order && t("Only cut sets of up to {most} events are counted.", { most: result.max_order });
  const footnote = [firstOf(length, all), limit].filter(Boolean).join(" ") || null;
  return table(title, [heading, ...atTimes(result.times)], rowsOf(result), { footnote, whole, pick });
}
