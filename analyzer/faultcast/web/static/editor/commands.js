// The edits that the mouse, the keys and the toolbar share.
import { snap } from "../drawing/shapes.js";
import { toast } from "../common/widgets.js";
import { t } from "../language/index.js";

export class Commands {
  /** The node that a connection made by keys or buttons starts from. */
  connecting = null;
  #session; #canvas;

  constructor(session, canvas) {
    [this.#session, this.#canvas] = [session, canvas];
    session.on("change", () => this.stopConnecting());
  }

  #focus(element) {
    const group = this.#canvas.groupOf(element?.id);
    if (this.#canvas.element.checkVisibility()) group?.focus({ preventScroll: true });
  }

  /** Without a spot, the node goes to the first free place beside the selected one. */
  add(spot = this.#freeSpot()) {
    const session = this.#session;
    this.#canvas.viewport.isFitted = false;
    this.#focus(session.change((graph) => session.kind.add(graph, { x: snap(spot.x), y: snap(spot.y) })));
    session.isFresh = true;
  }

  #freeSpot() {
    const canvas = this.#canvas;
    const start = canvas.parts.get(this.#session.selected)?.outline ?? canvas.viewport.toWorld(canvas.viewport.middle);
    for (let step = 0; ; step++) {
      const [radius, angle] = [170 * Math.ceil(step / 6), ((step - 1) * Math.PI) / 3];
      const spot = { x: start.x + radius * Math.cos(angle), y: start.y + radius * Math.sin(angle) * 0.8 };
      if (!canvas.nodeAt(spot, null, 60)) return spot;
    }
  }

  /** Without `to`, the connection ends in a new node at `spot`. */
  connect(from, to, spot) {
    const session = this.#session, { kind } = session;
    this.stopConnecting();
    if (from === to && !kind.hasLoops) return;
    this.#focus(session.change((graph) => kind.connect(graph, from, to ?? kind.add(graph, { x: snap(spot.x), y: snap(spot.y) }).id)));
  }

  startConnecting() {
    const { selected, kind } = this.#session;
    if (!kind.connect || !this.#canvas.parts.get(selected)?.outline) return;
    this.connecting = selected;
    this.#focus({ id: selected });
    this.#session.emit("connecting");
  }

  stopConnecting() {
    this.connecting = null;
    this.#canvas.clearBand();
    this.#session.emit("connecting");
  }

  remove() {
    const session = this.#session, { selected, kind } = session;
    if (!session.element) return;
    if (kind.isFixed?.(session.graph, selected)) return toast(t("A diagram needs its input and its output."));
    session.change((graph) => void kind.remove(graph, selected));
    this.#canvas.element.focus();
  }

  /** Lays the drawing out afresh, after `edit` if there is one. */
  arrange(edit) {
    const session = this.#session;
    this.#canvas.glide(() => session.change((graph) => {
      const made = edit?.();
      session.kind.arrange(graph);
      return made;
    }));
  }
}
