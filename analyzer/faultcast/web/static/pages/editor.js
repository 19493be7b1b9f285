// The editor page: toolbar, drawing, inspector and results.
import { button, fill, html, icon, iconButton } from "../common/dom.js";
import { menu, tabs } from "../common/widgets.js";
import { Canvas } from "../editor/canvas.js";
import { Commands } from "../editor/commands.js";
import { acceptDrops, editAsText, exportChoices, importButton } from "../editor/files.js";
import { Inspector } from "../editor/inspector.js";
import { attachKeys, showKeys } from "../editor/keys.js";
import { attachPointer } from "../editor/pointer.js";
import { Saver } from "../editor/saving.js";
import { Session } from "../editor/session.js";
import { splitter } from "../editor/splitter.js";
import { assign } from "../kinds/graph.js";
import { t } from "../language/index.js";
import { ResultsPanel } from "../results/panel.js";
import { topBar } from "./frame.js";

function titleField(session) {
  const input = html("input", { class: "title", placeholder: t("Untitled"), "aria-label": t("Name of the model"), maxlength: 200 });
  const show = () => {
    input.value = session.graph.settings.name ?? "";
    document.title = `${input.value || t("Untitled")} · Faultcast`;
  };
  input.addEventListener("input", () => session.change((graph) => assign(graph.settings, "name", input.value), { merge: "title" }));
  session.on("change", show);
  show();
  return input;
}

function saveState(session, model, leaving) {
  const element = html("span", { class: "saved" });
  const show = (state, reason = "") => {
    const words = { saving: t("Saving…"), saved: [icon("check"), t("Saved")], failed: [icon("alert"), t("Not saved on the server")] };
    Object.assign(element, { title: reason }).dataset.state = state;
    fill(element, words[state] ?? button(t("Save"), () => saver.save(), { class: "small" }));
  };
  const saver = new Saver(session, model, show, leaving);
  return { element, saver };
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
  const paper = html("div", { class: "paper" }, canvas.element, guide(session, commands), zoom);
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

function toolbar(session, canvas, commands, modes) {
  const undo = iconButton("undo", t("Undo"), () => session.undo(), "Ctrl+Z");
  const redo = iconButton("redo", t("Redo"), () => session.redo(), "Ctrl+Y");
  const show = () => ([undo.disabled, redo.disabled] = [!session.canUndo, !session.canRedo]);
  session.on("change", show);
  show();
  return html("div", { class: "toolbar" },
    button(session.kind.words().node, () => commands.add(), { symbol: "add", class: "plain", title: `${t("Add a node")} (N)` }),
    button(t("Tidy up"), () => commands.arrange(), { symbol: "layout", class: "plain", title: `${t("Lay out automatically")} (L)` }),
    html("span", { class: "divider" }), undo, redo, html("span", { class: "grow" }), modes,
    button(t("Edit as text"), () => editAsText(session), { class: "plain" }),
    iconButton("keyboard", t("Keys"), showKeys, "?"));
}

export function editorPage(model, show, leaving) {
  if (leaving.aborted) return;
  const session = new Session(model.graph), address = location.hash;
  session.recall(model.id ?? address, model.document);
  const canvas = new Canvas(session);
  const commands = new Commands(session, canvas);
  const inspector = new Inspector(session, canvas, commands);
  const { element: saved, saver } = saveState(session, model, leaving);
  const { area, modes } = workArea(session, canvas, commands);
  const results = html("div", { class: "results-place" });
  show(
    session.graph.settings.name ?? t("Untitled"),
    topBar(
      [html("h1", { class: "kind" }, session.kind.words().title), titleField(session), saved],
      [importButton(), menu(t("Export"), "download", exportChoices(session, canvas))],
    ),
    html("main", { class: "editor" },
      html("div", { class: "desk" }, toolbar(session, canvas, commands, modes), area, inspector.element), splitter(), results),
  );
  results.replaceWith(new ResultsPanel(session, leaving).element);
  inspector.render();
  canvas.viewport.fit();
  attachPointer(session, canvas, commands);
  attachKeys(session, canvas, commands, saver, leaving);
  acceptDrops(leaving);
  canvas.element.focus({ focusVisible: false });

  const remember = () => session.remember(saver.id ?? address);
  leaving.addEventListener("abort", remember);
  // Leaving a field takes its text, so a reload in mid-word loses nothing.
  addEventListener("beforeunload", () => document.activeElement?.blur(), { signal: leaving });
  addEventListener("pagehide", remember, { signal: leaving });
}
