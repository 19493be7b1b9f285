// A model as a small picture that links to it.
import { html, icon } from "../common/dom.js";
import { grouped, picture } from "../drawing/picture.js";
import { KINDS, readModel } from "../kinds/index.js";

const MOST_IN_THUMBNAIL = 100_000;

const EMBLEMS = {
  blocks: { source: "in", sink: "out", blocks: [["A", "in", 1], ["B", 1, "out"], ["C", 1, "out"]].map(([name, from, to]) => ({ name, from, to })) },
  network: {
    edges: ["12", "13", "23", "24", "34"].map(([source, target]) => ({ source, target })),
    link_probability: 0.9,
    layout: { nodes: { 1: [0, 0], 2: [130, -55], 3: [130, 55], 4: [260, 0] } },
  },
  markov: {
    start: "A",
    transitions: [["A", "B", 9], ["B", "A", 4], ["B", "C", 1]].map(([from, to, rate]) => ({ from, to, rate })),
    failure_rates: { A: 0.001, B: 0.004, C: 0.002 },
    layout: { nodes: { A: [0, 0], B: [150, 0], C: [290, 0] } },
  },
};

export function thumbnail(kind, document = EMBLEMS[kind]) {
  if (KINDS[kind].symbol) return icon(KINDS[kind].symbol);
  if (JSON.stringify(document).length > MOST_IN_THUMBNAIL) document = EMBLEMS[kind];
  const graph = readModel(kind, document);
  const element = picture(grouped(KINDS[graph.kind].draw(graph)), null);
  element.ariaHidden = "true";
  return element;
}

export function tile(href, drawing, title, remark) {
  return html("a", { class: "tile", href }, html("div", { class: "thumbnail" }, drawing), html("strong", {}, title), html("small", {}, remark));
}
