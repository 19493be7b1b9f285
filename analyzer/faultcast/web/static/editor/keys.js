// Drawing with the keyboard.
import { html } from "../common/dom.js";
import { dialog } from "../common/widgets.js";
import { GRID } from "../drawing/shapes.js";
import { isEdge } from "../kinds/graph.js";
import { t } from "../language/index.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** On a Cyrillic layout, a key counts as the Latin letter in its place. */
const letterOf = ({ key, code }) => (/^[\x20-\x7e]$/.test(key) ? key : code.match(/^Key(.)$/)?.[1] ?? key).toLowerCase();

export function showKeys() {
  const rows = [
    [["Tab"], t("Go to the next element")],
    [["N"], t("Add a node")],
    [["C", "Tab", "Enter"], t("Connect the selected node to another")],
    [["Enter"], t("Edit the selected element")],
    [["Esc"], t("Go back to the drawing, or select nothing")],
    [["Delete"], t("Delete the selected element")],
    [["←", "↑", "→", "↓"], t("Move the selected node, or the view")],
    [["L"], t("Lay out automatically")],
    [["F"], t("Fit to the window")],
    [["+", "−"], t("Zoom")],
    [["R"], t("Go to the results")],
    [["Ctrl+Z", "Ctrl+Y"], t("Undo and redo")],
    [["Ctrl+S"], t("Save now")],
  ];
  dialog(t("Keys"), html("dl", { class: "keys" }, rows.map(([keys, meaning]) => [
    html("dt", {}, keys.map((key) => html("kbd", {}, key))), html("dd", {}, meaning),
  ])));
}

export function attachKeys(session, canvas, commands) {
  const { element, viewport } = canvas;

  function nudge([dx, dy], isLarge) {
    const chosen = session.element, step = GRID * (isLarge ? 5 : 1);
    if (!chosen) return viewport.pan(-dx * 4 * step, -dy * 4 * step);
    const { centre } = canvas.parts.get(chosen.id);
    session.change(() => {
      if (!isEdge(chosen)) Object.assign(chosen, { x: chosen.x + dx * step, y: chosen.y + dy * step });
      else if (centre && dy) chosen.y = centre.y + dy * step;
    }, { merge: `move ${chosen.id}` });
  }

  function enter() {
    const isNode = canvas.parts.get(session.selected)?.outline;
    if (commands.connecting && isNode) commands.connect(commands.connecting, session.selected);
    else session.reveal(session.selected);
  }

  function escape() {
    if (commands.connecting) return commands.stopConnecting();
    session.select(null);
    element.focus();
  }

  /** While connecting, Tab goes round the nodes only. */
  function nextNode(step) {
    const ids = session.graph.nodes.map((node) => node.id);
    canvas.groupOf(ids.at((ids.indexOf(session.selected) + step) % ids.length)).focus();
    canvas.showBand(commands.connecting, session.selected);
  }

  const actions = {
    n: () => (commands.add(), viewport.bringIn(canvas.groupOf(session.selected))),
    c: () => commands.startConnecting(),
    l: () => commands.arrange(),
    f: () => viewport.fit(),
    r: () => document.querySelector("#results [aria-selected=true]").focus(),
    "+": () => viewport.zoomBy(1.25), "=": () => viewport.zoomBy(1.25), "-": () => viewport.zoomBy(0.8),
    "?": showKeys,
    delete: () => commands.remove(), backspace: () => commands.remove(),
    enter, " ": enter, escape,
  };

  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) nudge(ARROWS[event.key], event.shiftKey);
    else if (event.key === "Tab" && commands.connecting) nextNode(event.shiftKey ? -1 : 1);
    else if (Object.hasOwn(actions, letterOf(event))) actions[letterOf(event)]();
    else return;
    event.preventDefault();
  });
  element.parentNode.addEventListener("focusin", ({ target }) => {
    if (!target.dataset.id) return;
    session.select(target.dataset.id);
    if (target.matches(":focus-visible") && !element.matches(":hover")) viewport.bringIn(target);
  });
}

export function attachShortcuts(session, saver, leaving) {
  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog[open]")) return;
    const letter = letterOf(event), field = document.activeElement;
    const isTyping = field.dataset.commits === "late" && field.value !== field.defaultValue;
    if (letter === "s") saver.save();
    else if (isTyping) return;
    else if (letter === "y" || (letter === "z" && event.shiftKey)) session.redo();
    else if (letter === "z") session.undo();
    else return;
    event.preventDefault();
  }, { signal: leaving });
}
