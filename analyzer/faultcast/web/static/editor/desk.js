// The left of the page: the model, its toolbar and its inspector.
import { button, fill, html, iconButton } from "../common/dom.js";
import { tabs } from "../common/widgets.js";
import { t } from "../language/index.js";
import { Canvas } from "./canvas.js";
import { Commands } from "./commands.js";
import { editAsText } from "./files.js";
import { Inspector } from "./inspector.js";
import { attachKeys, showKeys } from "./keys.js";
import { attachPointer } from "./pointer.js";

function legend(session) {
  const element = html("p", { class: "colour-key" });
  session.on("mistakes", () => fill(element, session.kind.legend?.(session.graph, session.shares)));
  return element;
}

function guide(session, commands) {
  const element = html("p", { class: "guide", role: "status" });
  const show = () => {
    const isBlank = session.kind.isBlank(session.graph), { guide: usual, firstStep } = session.kind.words();
    const words = commands.connecting
      ? t("Choose the node to connect to: click it, or press Tab and then Enter.")
      : (isBlank && firstStep) || usual;
    if (element.textContent !== words) fill(element, words);
    element.classList.toggle("prominent", Boolean(commands.connecting) || isBlank);
  };
  session.on("connecting", show);
  show();
  return element;
}

/** The drawing, or for a chain its matrix in the same place. */
function workArea(session, canvas, commands) {
  const { viewport } = canvas;
  const zoom = html("div", { class: "zoom" },
    iconButton("minus", t("Zoom out"), () => viewport.zoomBy(0.8), "−"),
    iconButton("add", t("Zoom in"), () => viewport.zoomBy(1.25), "+"),
    iconButton("fit", t("Fit to the window"), () => viewport.fit(), "F"));
  const paper = html("div", { class: "paper" }, canvas.element, guide(session, commands), legend(session), zoom);
  const sheet = html("div", { class: "sheet" });
  const show = () => {
    const isMatrix = session.view.mode === "matrix";
    // The drawing keeps its size under the matrix, so that it can still be measured and exported.
    [paper.inert, sheet.hidden] = [isMatrix, !isMatrix];
    fill(sheet, isMatrix && session.kind.matrix(session));
  };
  session.on("change", ({ source }) => source !== "matrix" && session.view.mode === "matrix" && show());
  show();
  const choose = (mode) => ((session.view.mode = mode), session.select(null), show());
  const modes = session.kind.matrix && tabs([["drawing", t("Drawing")], ["matrix", t("Matrix")]], session.view.mode ?? "drawing", choose, "segments");
  return { area: html("div", { class: "work" }, paper, sheet), modes };
}

function undoButtons(session) {
  const undo = iconButton("undo", t("Undo"), () => session.undo(), "Ctrl+Z");
  const redo = iconButton("redo", t("Redo"), () => session.redo(), "Ctrl+Y");
  const show = () => ([undo.disabled, redo.disabled] = [!session.canUndo, !session.canRedo]);
  session.on("change", show);
  show();
  return [undo, redo, html("span", { class: "grow" })];
}

const textButton = (session) => button(t("Edit as text"), () => editAsText(session), { class: "plain" });
const layOut = (tools, area, inspector) => html("div", { class: "desk" }, html("div", { class: "toolbar" }, tools), area, inspector.element);

function drawingDesk(session) {
  const canvas = new Canvas(session);
  const commands = new Commands(session, canvas);
  const inspector = new Inspector(session, canvas, commands);
  const { area, modes } = workArea(session, canvas, commands);
  const tools = [
    button(session.kind.words().node, () => commands.add(), { symbol: "add", class: "plain", title: `${t("Add a node")} (N)` }),
    button(t("Tidy up"), () => commands.arrange(), { symbol: "layout", class: "plain", title: `${t("Lay out automatically")} (L)` }),
    html("span", { class: "divider" }), undoButtons(session), modes, textButton(session), iconButton("keyboard", t("Keys"), showKeys, "?"),
  ];
  return {
    element: layOut(tools, area, inspector),
    withPicture(save) {
      canvas.render(session.graph, null);
      save(canvas.content);
      canvas.render();
    },
    start() {
      inspector.render();
      canvas.viewport.fit();
      attachPointer(session, canvas, commands);
      attachKeys(session, canvas, commands);
      canvas.element.focus({ focusVisible: false });
    },
  };
}

/** For a kind that is not drawn by hand: it shows itself, and is edited as text. */
function viewingDesk(session, leaving) {
  const { element, withPicture } = session.kind.view(session, leaving);
  const inspector = new Inspector(session, { element, parts: new Map(), groupOf: () => null });
  const tools = [undoButtons(session), textButton(session)];
  return { element: layOut(tools, html("div", { class: "work" }, element), inspector), withPicture, start: () => inspector.render() };
}

/** `start` is for when the desk is on screen. */
export const desk = (session, leaving) => (session.kind.view ? viewingDesk : drawingDesk)(session, leaving);
