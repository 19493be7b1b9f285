// Pictures of the states that a solver built: a block diagram's state graph, and a chain expanded to its order.
import { figure } from "../common/numbers.js";
import { picture } from "../drawing/picture.js";
import { moduleShortener, shortener } from "../drawing/names.js";
import { arrow, clearBend, pill, pillOutline, text, textWidth } from "../drawing/shapes.js";
import { spread } from "../drawing/spread.js";
import { reach } from "../kinds/graph.js";
import { t } from "../language/index.js";

export const MOST_STATES = 32;
export const MOST_HISTORIES = 60;
const MOST_LABELS = 16;

const hasReturn = (moves, { source, target }) => moves.some((move) => move.source === target && move.target === source);

/** In columns by the number of steps from the start, each state level with those that lead to it. */
function inColumns(states, moves) {
  const steps = reach([states[0].name], moves.map((move) => [move.source, move.target]));
  const last = Math.max(0, ...states.filter((state) => state.condition !== "critical").map((state) => steps.get(state.name) ?? 0));
  const columns = Map.groupBy(states, (state) => (state.condition === "critical" ? last + 1 : steps.get(state.name) ?? last));
  const tallest = Math.max(...[...columns.values()].map((members) => members.length));
  const gap = Math.max(104, (44 * tallest) / columns.size);
  const outlines = new Map();
  for (const [column, members] of [...columns].sort(([a], [b]) => a - b)) {
    const level = ({ name }) => {
      const before = moves.filter((move) => move.target === name && outlines.has(move.source));
      return before.reduce((sum, move) => sum + outlines.get(move.source).y, 0) / (before.length || 1);
    };
    members.map((state) => [level(state), state]).sort(([a], [b]) => a - b).forEach(([, state], at) => {
      outlines.set(state.name, { x: column * gap, y: (at - (members.length - 1) / 2) * (tallest > 4 ? 38 : 84), width: 34, height: 34 });
    });
  }
  return outlines;
}

export function stateGraph(graph, conditions) {
  const states = graph.states.slice(0, MOST_STATES);
  const names = new Set(states.map((state) => state.name));
  const given = graph.transitions.filter((move) => names.has(move.source) && names.has(move.target));
  const moves = [...Map.groupBy(given, (move) => `${move.source} ${move.target}`).values()]
    .map((same) => ({ ...same[0], blocks: same.map((move) => move.block).join(", ") }));
  const outlines = inColumns(states, moves), short = shortener(moves.map((move) => move.blocks), 10);
  const arrows = moves.map((move) => {
    const [from, to] = [outlines.get(move.source), outlines.get(move.target)];
    const bend = clearBend(from, to, hasReturn(moves, move) ? 13 : 0, moves.length > MOST_LABELS ? [] : outlines.values());
    return ["g", { class: `${move.event}${moves.length > MOST_LABELS ? " thin" : ""}` }, ["title", {}, move.blocks],
      ...arrow(from, to, bend, moves.length <= MOST_LABELS && short(move.blocks))];
  });
  const circles = states.map((state) => ["g", { class: `state ${state.condition}` },
    ["title", {}, [conditions[state.condition], ...state.failed].join(" · ")], ...pill(outlines.get(state.name), state.name)]);
  const y = Math.max(...[...outlines.values()].map((outline) => outline.y)) + 48;
  let x = -10;
  const keys = [...Object.entries(conditions), ["failure", t("failure")], ["repair", t("repair")]].map(([className, label]) => {
    const mark = className in conditions ? ["circle", { cx: x, cy: y, r: 6, class: "body" }] : ["path", { d: `M${x - 8} ${y}h15`, class: "wire" }];
    const key = ["g", { class: className }, mark, text(x + 11, y, label, "key")];
    x += textWidth(label, 11) + 30;
    return key;
  });
  return picture([...arrows, ...circles, ...keys], t("State graph"));
}

export function expandedChain(all) {
  const states = all.slice(0, MOST_HISTORIES);
  const numbers = new Map(states.map((state, at) => [state.name, at]));
  const histories = states.map(({ name }) => name.split("<-")), short = moduleShortener(histories.flat(), 14);
  const labels = histories.map((history) => history.map(short).join(" ← "));
  const outlines = labels.map((label) => ({ ...pillOutline({ x: 0, y: 0 }, label), height: 30 }));
  const moves = states.flatMap((state, source) => Object.entries(state.transitions)
    .filter(([name]) => numbers.has(name)).map(([name, rate]) => ({ source, target: numbers.get(name), rate })));
  const isLabelled = moves.length <= MOST_LABELS;
  spread(outlines, moves.map((move) => [move.source, move.target]), isLabelled ? 70 : 36);
  const worst = Math.max(...states.map((state) => state.failure_rate)) || 1;
  return picture([
    ...moves.map((move) => {
      const [from, to] = [outlines[move.source], outlines[move.target]];
      const bend = clearBend(from, to, hasReturn(moves, move) ? 16 : 0, outlines);
      return ["g", { class: !isLabelled && "thin" }, ...arrow(from, to, bend, isLabelled && figure(move.rate, 3))];
    }),
    ...states.map((state, at) => ["g", { class: `heat-${Math.round(3 * Math.sqrt(state.failure_rate / worst))}` },
      ["title", {}, `${state.name}: λ ${figure(state.failure_rate)}`], ...pill(outlines[at], labels[at])]),
  ], t("The expanded chain"));
}
