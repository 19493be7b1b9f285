// The editor page: toolbar, drawing, inspector and results.
import { button, fill, html, icon } from "../common/dom.js";
import { menu } from "../common/widgets.js";
import { desk } from "../editor/desk.js";
import { exportChoices } from "../editor/files.js";
import { acceptDrops, importButton, readings } from "../editor/importing.js";
import { attachShortcuts } from "../editor/keys.js";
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

export function editorPage(model, show, leaving) {
  if (leaving.aborted) return;
  const session = new Session(model.graph), address = location.hash;
  session.recall(model.id ?? address, model.document);
  if (readings.has(model.id)) session.noteReading(readings.get(model.id));
  readings.delete(model.id);
  const { element, withPicture, start } = desk(session, leaving);
  const { element: saved, saver } = saveState(session, model, leaving);
  const results = html("div", { class: "results-place" });
  show(
    session.graph.settings.name ?? t("Untitled"),
    topBar(
      [html("h1", { class: "kind" }, session.kind.words().title), titleField(session), saved],
      [importButton(), menu(t("Export"), "download", exportChoices(session, withPicture))],
    ),
    html("main", { class: "editor" }, element, splitter(), results),
  );
  results.replaceWith(new ResultsPanel(session, leaving).element);
  start();
  attachShortcuts(session, saver, leaving);
  acceptDrops(leaving);

  const remember = () => session.remember(saver.id ?? address);
  leaving.addEventListener("abort", remember);
  // Leaving a field takes its text, so a reload in mid-word loses nothing.
  addEventListener("beforeunload", () => document.activeElement?.blur(), { signal: leaving });
  addEventListener("pagehide", remember, { signal: leaving });
}
