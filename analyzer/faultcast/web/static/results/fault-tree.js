// The fault tree, in the standard symbols: an OR gate over one AND gate for each minimal cut set.
import { count } from "../common/numbers.js";
import { picture } from "../drawing/picture.js";
import { shortener } from "../drawing/names.js";
import { box, line, text, textWidth } from "../drawing/shapes.js";
import { t } from "../language/index.js";

export const MOST_CUT_SETS = 10;
const MOST_MEMBERS = 12;
const [BUS, GATE, FIRST_EVENT, STEP, RADIUS] = [96, 130, 184, 42, 17];

const wire = (...points) => ["path", { d: line(points), class: "wire" }];
const orGate = (x, y) => ["path", { d: `M${x - 18} ${y + 18}q18 -12 36 0q0 -26 -18 -38q-18 12 -18 38z`, class: "gate" }];
const andGate = (x, y) => ["path", { d: `M${x - 17} ${y + 17}v-17a17 17 0 0 1 34 0v17z`, class: "gate" }];

/** A basic event is a circle. A name that does not fit inside stands beside it. */
const fitsInside = (name) => textWidth(name, 12) < 2 * RADIUS - 5;
const eventWidth = (name) => 2 * RADIUS + (fitsInside(name) ? 0 : textWidth(name, 12) + 6);

function event(x, y, name) {
  const label = fitsInside(name) ? text(x, y, name, "heading") : text(x + RADIUS + 5, y, name, "heading key");
  return ["g", { class: "event" }, ["circle", { cx: x, cy: y, r: RADIUS, class: "body" }], label];
}

function branch(x, names) {
  if (names.length === 1) return [wire([x, BUS], [x, GATE]), event(x, GATE, names[0])];
  const heights = names.map((_, at) => FIRST_EVENT + at * STEP);
  return [
    wire([x, BUS], [x, heights.at(-1)]),
    ...heights.map((y) => wire([x, y], [x + 30, y])),
    andGate(x, GATE),
    ...names.map((name, at) => event(x + 30, heights[at], name)),
  ];
}

export function faultTree(cutSets, all) {
  const branches = [], stems = [];
  const short = shortener(cutSets.flatMap(({ members }) => members), 16);
  let x = 0;
  for (const { members } of cutSets.slice(0, MOST_CUT_SETS)) {
    const rest = members.length - MOST_MEMBERS;
    const names = [...members.slice(0, MOST_MEMBERS).map(short), ...(rest > 0 ? [`+${rest}`] : [])];
    branches.push(...branch(x, names));
    stems.push(x);
    x += Math.max(...names.map(eventWidth)) + (names.length > 1 ? 46 : 20);
  }
  if (all > stems.length) {
    // The triangle is the standard sign for a part that is not drawn here.
    const more = ["path", { d: `${line([[x, GATE - 16], [x + 18, GATE + 16], [x - 18, GATE + 16]])}Z`, class: "gate" }];
    branches.push(wire([x, BUS], [x, GATE]), more, text(x, GATE + 30, `+${count(all - stems.length)}`, "heading"));
    stems.push(x);
  }
  const [middle, title] = [stems.at(-1) / 2, t("System down")];
  return picture([
    wire([middle, 0], [middle, BUS]), wire([0, BUS], [stems.at(-1), BUS]), orGate(middle, 56),
    ["g", { class: "critical" }, box(middle, 0, textWidth(title) + 28, 34, 4, "body"), text(middle, 0, title, "name")],
    ...branches,
  ], t("Fault tree"));
}
