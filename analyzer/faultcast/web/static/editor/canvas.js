// The drawing on screen. Only elements whose shapes changed are rebuilt.
import { fill, fromShape, setAttributes, svg } from "../common/dom.js";
import { arrow, box, text } from "../drawing/shapes.js";
import { find } from "../kinds/graph.js";
import { t } from "../language/index.js";
import { Viewport } from "./viewport.js";

const GLIDE = 260;
const MOST_GLIDING = 150;

/** The ring and the knob that start a connection. */
function port({ x, y, width, height }) {
  const knob = x + width / 2 + 13;
  return ["g", { class: "handle port" }, box(x, y, width + 22, height + 22, height / 2 + 11, "ring"),
    ["circle", { cx: knob, cy: y, r: 8, class: "knob" }], ["path", { d: `M${knob - 4} ${y}h8m-4 -4v8`, class: "plus" }]];
}

const weight = ({ level, isIdle }) => (level === "hint" ? Number(Boolean(isIdle)) : 2);

function badge(part, group) {
  const { x, y, width } = [...group.querySelectorAll(".body, .tag, .wire")].at(-1).getBBox();
  const [cx, cy] = part.outline?.width < 20 ? [x + width + 5, y - 5] : [x + width + (part.outline || part.centre ? -3 : 3), y];
  return ["g", { class: "handle badge" }, ["circle", { cx, cy, r: 8 }], text(cx, cy, "!")];
}

export class Canvas {
  parts = new Map();
  #session; #gliding;
  #drawn = new Map();
  #edges = svg("g");
  #nodes = svg("g");
  #overlay = svg("g", { class: "overlay" });
  content = svg("g", {}, this.#edges, this.#nodes);

  constructor(session) {
    this.#session = session;
    const grid = svg("pattern", { id: "grid", x: -10, y: -10, width: 20, height: 20, patternUnits: "userSpaceOnUse" },
      svg("circle", { cx: 10, cy: 10, r: 0.9 }));
    const world = svg("g", {}, this.content, this.#overlay);
    this.element = svg(
      "svg", { class: "drawing canvas", tabindex: 0, role: "application", "aria-label": t("Drawing. Press ? for the keys.") },
      grid, svg("rect", { width: "100%", height: "100%", fill: "url(#grid)" }), world,
    );
    this.viewport = new Viewport(this.element, world, grid);
    session.on("select", () => this.render());
    session.on("mistakes", () => this.render());
    session.on("change", () => cancelAnimationFrame(this.#gliding));
    session.on("replace", () => this.viewport.fit());
    session.on("reveal", () => session.selected && this.viewport.bringIn(this.groupOf(session.selected)));
  }

  groupOf(id) { return this.#drawn.get(id)?.group; }

  render(graph = this.#session.graph, selected = this.#session.selected) {
    const { kind, mistakes, marks, blamed, shares } = this.#session;
    const marked = Map.groupBy(marks, (mistake) => mistake.id);
    this.parts = new Map(kind.draw(graph, selected, mistakes, shares).map((part) => [part.id, part]));
    for (const [id, { group }] of this.#drawn) {
      if (this.parts.has(id)) continue;
      if (group === document.activeElement) this.element.focus();
      group.remove();
      this.#drawn.delete(id);
    }
    for (const part of this.parts.values()) {
      const state = part.id === selected ? "selected" : blamed.includes(part.id) && "blamed";
      this.#update(part, state, marked.get(part.id)?.reduce((a, b) => (weight(b) > weight(a) ? b : a)));
    }
  }

  #update(part, state, mistake) {
    const signature = JSON.stringify([part, state, mistake]);
    const old = this.#drawn.get(part.id);
    if (old?.signature === signature) return;
    const group = old?.group ?? svg("g", { "data-id": part.id, tabindex: 0, role: "button" });
    const layer = part.outline ? this.#nodes : this.#edges;
    if (group.parentNode !== layer) layer.append(group);
    const label = mistake ? `${part.title}: ${mistake.message}` : part.title;
    const className = [part.className, state, mistake?.level, mistake?.isIdle && "idle"].filter(Boolean).join(" ");
    setAttributes(group, { class: className, "aria-label": label });
    const hasPort = part.outline && this.#session.kind.connect;
    fill(group, [["title", {}, label], hasPort && port(part.outline), ...part.shapes].map(fromShape));
    if (mistake) group.append(fromShape(badge(part, group)));
    this.#drawn.set(part.id, { group, signature });
  }

  /** The node at or near a point of the drawing, other than `except`. */
  nodeAt({ x, y }, except, slack = 12) {
    const holds = (shape) => Math.abs(x - shape.x) < shape.width / 2 + slack && Math.abs(y - shape.y) < shape.height / 2 + slack;
    return [...this.parts.values()].findLast(({ id, outline }) => id !== except && outline && holds(outline))?.id;
  }

  /** Previews a connection from a node to another, or to a point where a new one would go. */
  showBand(fromId, toId, spot) {
    const from = this.parts.get(fromId).outline;
    const to = this.parts.get(toId)?.outline ?? { ...spot, width: from.height, height: from.height };
    fill(this.#overlay, [box(to.x, to.y, to.width + 8, to.height + 8, to.height / 2 + 4, "ghost"), ...arrow(from, to, 0)].map(fromShape));
  }

  clearBand() { fill(this.#overlay); }

  /** Runs `work`, which changes the graph, and lets the drawing glide to its new places. */
  glide(work) {
    const session = this.#session, viewport = this.viewport;
    const before = structuredClone(session.graph), { x, y, zoom } = viewport;
    work();
    viewport.fit();
    if (this.parts.size > MOST_GLIDING || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    const view = viewport.fitted(), start = performance.now();
    const step = () => {
      const done = 1 - (1 - Math.min(1, (performance.now() - start) / GLIDE)) ** 3;
      const between = (old, now, keys) => Object.fromEntries(
        keys.filter((key) => key in now).map((key) => [key, now[key] - (now[key] - (old?.[key] ?? now[key])) * (1 - done)]),
      );
      const moved = (element) => ({ ...element, ...between(find(before, element.id), element, ["x", "y"]) });
      this.render({ ...session.graph, nodes: session.graph.nodes.map(moved), edges: session.graph.edges.map(moved) });
      viewport.set(between({ x, y, zoom }, view, ["x", "y", "zoom"]));
      if (done < 1) this.#gliding = requestAnimationFrame(step);
    };
    cancelAnimationFrame(this.#gliding);
    step();
  }
}
