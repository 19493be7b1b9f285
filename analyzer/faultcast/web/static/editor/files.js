// Model files: importing, exporting, and editing one as text.
import { button, fill, html } from "../common/dom.js";
import { download, downloadPicture } from "../common/download.js";
import { Problem, convert, runJob } from "../common/server.js";
import { dialog } from "../common/widgets.js";
import { readModel, writeModel } from "../kinds/index.js";
import { t } from "../language/index.js";
import { newId, putModel } from "./saving.js";

const ACCEPTED = ".json,.yaml,.yml,.csv,.tsv,.txt,.graphml,.xml";

/** JSON with each block, link or transition on a line of its own. */
export function fileText(document) {
  const compact = (value) => JSON.stringify(value, null, 1).replace(/,\n */g, ", ").replace(/\n */g, "");
  const spread = (value) => {
    const isList = Array.isArray(value);
    if (typeof value !== "object" || compact(value).length < 70) return compact(value);
    const items = isList ? value.map(compact) : Object.entries(value).map(([key, item]) => `${compact(key)}: ${compact(item)}`);
    return `${isList ? "[" : "{"}\n    ${items.join(",\n    ")}\n  ${isList ? "]" : "}"}`;
  };
  const { name, ...rest } = JSON.parse(JSON.stringify(document));
  const entries = Object.entries(name === undefined ? rest : { name, ...rest });
  return `{\n${entries.map(([key, value]) => `  ${compact(key)}: ${spread(value)}`).join(",\n")}\n}\n`;
}

/** For a file that cannot be drawn, the solver has the better account of what is wrong. */
async function graphOf({ kind, document }) {
  try {
    return readModel(kind, document);
  } catch (error) {
    if (error.code === "undrawable") await runJob(`solve/${kind}`, { json: document });
    throw error;
  }
}

const describe = (error) => {
  if (!(error instanceof Problem)) throw error;
  return [error.place, error.message].filter(Boolean).join(": ");
};

export async function importFile(file) {
  try {
    const converted = await convert(file, file.name);
    const graph = await graphOf(converted), id = newId();
    graph.settings.name ??= file.name.replace(/\.[^.]*$/, "");
    await putModel(id, { kind: converted.kind, document: writeModel(graph), revision: 0 });
    location.hash = `#/model/${id}`;
  } catch (error) {
    dialog(t("Cannot open {file}", { file: file.name }), html("p", { role: "alert" }, describe(error)));
  }
}

export function importButton(attributes) {
  const picker = html("input", { type: "file", accept: ACCEPTED, hidden: true });
  picker.addEventListener("change", () => picker.files[0] && importFile(picker.files[0]).finally(() => (picker.value = "")));
  return [button(t("Import"), () => picker.click(), { symbol: "upload", ...attributes }), picker];
}

export function acceptDrops(signal) {
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault(), { signal });
  addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (file) event.preventDefault(), importFile(file);
  }, { signal });
}

export function exportChoices(session, canvas) {
  const name = () => String(session.graph.settings.name ?? session.kind.name);
  const picture = (format) => () => {
    canvas.render(session.graph, null);
    downloadPicture(name(), canvas.content, format);
    canvas.render();
  };
  return [
    [t("Model file (JSON)"), () => download(`${name()}.json`, fileText(session.document()), "application/json")],
    [t("Drawing (SVG)"), picture("svg")],
    [t("Drawing (PNG)"), picture("png")],
  ];
}

/** Typing that was not applied is kept, however the dialog is left, until it is applied or discarded. */
export function editAsText(session) {
  const { view } = session, present = fileText(session.document());
  const area = html("textarea", { spellcheck: "false", wrap: "off", "aria-label": t("Model file") }, view.typing ?? present);
  const message = html("p", { class: "mistake grow", role: "alert" });
  const remark = html("p", { class: "remark", hidden: !view.typing }, t("This is your earlier typing, which was not applied."));
  const discard = button(t("Discard the typing"), () => ((area.value = present), keep(), area.focus()), { hidden: !view.typing });
  const keep = () => {
    view.typing = area.value === present ? null : area.value;
    discard.hidden = !view.typing;
    remark.hidden ||= !view.typing;
  };
  const apply = async () => {
    try {
      session.replace(await graphOf(await convert(area.value, "", session.kind.name)));
      view.typing = null;
      box.close();
    } catch (error) {
      fill(message, describe(error));
    }
  };
  area.addEventListener("input", keep);
  const about = html("p", { class: "footnote" }, t("JSON or YAML, as faultcast solve reads it. Keys that have no field in the editor go here."));
  const box = dialog(t("Model file"), [about, remark, area, html("footer", {}, message, discard, button(t("Apply"), apply, { class: "primary" }))], "source");
}
