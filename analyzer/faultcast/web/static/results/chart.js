// Curves over time, with a read-out under the pointer.
import { fill, fromShape, svg } from "../common/dom.js";
import { chance, figure } from "../common/numbers.js";
import { line, text, textWidth } from "../drawing/shapes.js";
import { t } from "../language/index.js";
import { card } from "./cards.js";

const [WIDTH, HEIGHT, TOP, BOTTOM, RIGHT] = [460, 220, 30, 184, 436];

/** Round values from at or below `low` to at or above `high`. */
function ticks(low, high) {
  if (high - low <= Math.abs(high) * 1e-12) [low, high] = [0, high || 1];
  const rough = (high - low) / 5, power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 2.5, 5, 10].map((factor) => factor * power).find((each) => each >= rough * 0.999);
  const [first, last] = [Math.floor(low / step + 1e-6), Math.ceil(high / step - 1e-6)];
  return Array.from({ length: last - first + 1 }, (_, at) => (first + at) * step);
}

const scale = (marks, from, to) => (value) => from + ((to - from) * (value - marks[0])) / (marks.at(-1) - marks[0]);

function legend(series, left, labelOf) {
  return series.flatMap((each) => {
    const [start, label] = [left, labelOf(each)];
    left += textWidth(label, 11) + 32;
    return [["path", { d: line([[start, 10], [start + 14, 10]]), class: `curve ${each.className ?? ""}` }], text(start + 19, 10, label, "key")];
  });
}

/** The baseline's curve, cut off where this chart ends. */
function earlier(baseline, series, last) {
  const isSame = series.some(({ values }) => String(values) === String(baseline?.values));
  if (!baseline?.values || isSame) return [];
  const times = baseline.times.filter((time) => time <= last);
  return [{ label: t("Before"), times, values: baseline.values.slice(0, times.length), className: "before" }];
}

/** The `given` curves share their times. Those `beside` them have their own, and no read-out. */
export function chart(title, given, { unit, baseline, isChance, beside = [] } = {}) {
  const series = given.filter(({ values }) => values);
  const { times } = series[0];
  const all = [...series, ...beside, ...earlier(baseline, series, times.at(-1))];
  const values = all.flatMap((each) => each.values);
  const across = ticks(0, times.at(-1)), up = ticks(isChance ? Math.min(...values) : 0, isChance ? 1 : Math.max(...values));
  const labels = up.map((value) => figure(value, 14));
  const left = Math.max(...labels.map((label) => textWidth(label, 11))) + 10;
  const [x, y] = [scale(across, left, RIGHT), scale(up, BOTTOM, TOP)];
  const shapes = [
    ...up.flatMap((value, at) => [
      ["path", { d: line([[left, y(value)], [RIGHT, y(value)]]), class: at ? "rule" : "axis" }], text(left - 7, y(value), labels[at], "tick end"),
    ]),
    ...across.map((time) => text(x(time), BOTTOM + 13, figure(time), "tick")),
    text((left + RIGHT) / 2, HEIGHT - 7, unit ? `${t("Time")}, ${unit}` : t("Time"), "tick"),
    ...all.toReversed().map((each) => ["path", {
      d: line(each.times.map((time, at) => [x(time), y(each.values[at])])), class: `curve ${each.className ?? ""}`,
    }]),
  ];
  const keys = svg("g", {}), cursor = svg("g", { class: "handle" });
  const rest = () => (fill(keys, legend(all, left, (each) => each.label).map(fromShape)), fill(cursor));
  const point = (event) => {
    const spot = new DOMPoint(event.clientX, event.clientY).matrixTransform(element.getScreenCTM().inverse());
    const at = times.reduce((best, time, index) => (Math.abs(x(time) - spot.x) < Math.abs(x(times[best]) - spot.x) ? index : best), 0);
    const show = isChance ? (value) => chance(value, undefined, 4) : (value) => figure(value, 4);
    fill(keys, legend(series, left, (each) => `${each.label} ${show(each.values[at])}`).map(fromShape));
    fill(cursor, [
      ["path", { d: line([[x(times[at]), TOP], [x(times[at]), BOTTOM]]), class: "axis" }],
      ...series.map((each) => ["circle", { cx: x(times[at]), cy: y(each.values[at]), r: 3.5, class: `curve dot ${each.className ?? ""}` }]),
      text(RIGHT, 10, `t = ${figure(times[at], 4)}`, "tick end"),
    ].map(fromShape));
  };
  const element = svg("svg", {
    class: "drawing chart", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title, onpointermove: point, onpointerleave: rest,
  }, shapes.map(fromShape), keys, cursor);
  rest();
  const csv = () => ({
    rows: [[t("Time"), ...series.map((each) => each.label)], ...times.map((time, at) => [time, ...series.map((each) => each.values[at])])],
  });
  return card(title, element, { csv });
}
