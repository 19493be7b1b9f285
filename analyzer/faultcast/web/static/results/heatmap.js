// The matrix of a network's pairs.
import { chance, figure } from "../common/numbers.js";
import { picture } from "../drawing/picture.js";
import { shortener } from "../drawing/names.js";
import { box, text, textWidth } from "../drawing/shapes.js";
import { t } from "../language/index.js";

export const MOST_NODES = 80;
const MOST_WITH_FIGURES = 12;

/** Cut short, not rounded, so that a pair just below the target does not seem to meet it. */
function label({ probability, failure_probability: rest }) {
  const places = Math.max(5, -Math.floor(Math.log10(rest || 1)));
  if (places > 9 || probability < 0.001) return chance(probability, rest, 2);
  return figure(Number(probability.toFixed(13).slice(0, 2 + places)), 12);
}

export function heatmap({ nodes, pairs, target_probability: target }) {
  const hasFigures = nodes.length <= MOST_WITH_FIGURES;
  const width = hasFigures ? Math.max(56, ...pairs.map((pair) => textWidth(label(pair), 12) + 8)) : 18;
  const height = hasFigures ? 38 : 18;
  const numbers = new Map(nodes.map((name, at) => [name, at]));
  const names = nodes.map(shortener(nodes, 14));
  const namesFit = names.every((name) => textWidth(name, 12) < width - 2);
  // Shades follow the logarithm of the chance of being apart, so that 0.999 and 0.9999 differ.
  const weakness = pairs.map((pair) => Math.log(pair.failure_probability || 1e-300));
  const [least, most] = [Math.min(...weakness.filter((value) => value > -690)), Math.max(...weakness)];
  const cells = pairs.flatMap((pair, at) => {
    const shade = most - least > 1e-9 ? Math.max(0, (weakness[at] - least) / (most - least)) : 0;
    const [a, b] = [numbers.get(pair.source), numbers.get(pair.target)];
    return [[a, b], [b, a]].map(([column, row]) => [
      "g", { class: pair.probability < target ? "cell below" : "cell" },
      ["title", {}, `${pair.source} – ${pair.target}: ${chance(pair.probability, pair.failure_probability)}`],
      ["g", { "fill-opacity": (0.06 + 0.26 * shade).toFixed(2) }, box(column * width, row * height, width - 2, height - 2, 3)],
      hasFigures && text(column * width, row * height, label(pair), "figure"),
    ]);
  });
  const headings = names.flatMap((name, at) => [
    box(at * width, at * height, width - 2, height - 2, 3, "blank"),
    text(-width / 2 - 7, at * height, name, "heading end"),
    namesFit
      ? text(at * width, -height / 2 - 11, name, "heading")
      : ["g", { transform: `translate(${at * width} ${-height / 2 - 8}) rotate(-50)` }, text(0, 0, name, "heading key")],
  ]);
  return picture([...headings, ...cells], t("The chance that each pair is connected"));
}
