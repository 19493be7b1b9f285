// A model as a file: exporting it, and editing it as text.
import { button, fill, html } from "../common/dom.js";
import { download, downloadPicture } from "../common/download.js";
import { dialog } from "../common/widgets.js";
import { t } from "../language/index.js";
import { describe, readFile, replaceModel } from "./importing.js";

/** JSON with each block, link or transition on a line of its own. */
function fileText(document) {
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

const fileOf = (session) =>
  session.kind.file?.(session.document()) ?? { format: "JSON", type: "application/json", text: fileText(session.document()) };

/** `withPicture` hands the drawing, if there is one, to the function that saves it. */
export function exportChoices(session, withPicture) {
  const name = () => String(session.graph.settings.name ?? session.kind.name);
  const save = () => {
    const { format, type, text } = fileOf(session);
    download(`${name()}.${format.toLowerCase()}`, text, type);
  };
  const picture = (format) => [t("Drawing ({format})", { format }), () => withPicture((content) => downloadPicture(name(), content, format.toLowerCase()))];
  return [[t("Model file ({format})", { format: fileOf(session).format }), save], ...(withPicture ? ["SVG", "PNG"].map(picture) : [])];
}

/** Typing that was not applied is kept, however the dialog is left, until it is applied or discarded. */
export function editAsText(session) {
  const { view } = session, present = fileOf(session).text;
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
      const { kind, graph } = session;
      const read = await readFile(kind.withChoices?.(area.value, graph.settings) ?? area.value, "", { kind: kind.name });
      if (!read) return;
      replaceModel(session, read);
      view.typing = null;
      box.close();
    } catch (error) {
      fill(message, describe(error));
    }
  };
  area.addEventListener("input", keep);
  const about = html("p", { class: "footnote" }, session.kind.words().format ?? t("JSON, YAML or a pasted table, as faultcast solve reads it. Keys that have no field in the editor go here."));
  const box = dialog(t("Model file"), [about, remark, area, html("footer", {}, message, discard, button(t("Apply"), apply, { class: "primary" }))], "source");
}
