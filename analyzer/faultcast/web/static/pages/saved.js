// The saved models, and the bin.
import { button, fill, firstClick, html, iconButton } from "../common/dom.js";
import { request } from "../common/server.js";
import { choose, toast, toastProblem } from "../common/widgets.js";
import { draftOf, drafts, putInBin } from "../editor/saving.js";
import { KINDS } from "../kinds/index.js";
import { language, t } from "../language/index.js";
import { thumbnail, tile } from "./tiles.js";

const titleOf = ({ name }) => name || t("Untitled");
const restore = (id) => request(`bin/${id}/restore`, { method: "POST" });

function remarkOn({ kind, updated }) {
  const when = new Date(updated).toLocaleString(language, { dateStyle: language === "en" ? "medium" : "short", timeStyle: "short" });
  return `${KINDS[kind].words().title} · ${when}`;
}

function savedTile(model, watcher, act) {
  const { id, kind } = model, name = titleOf(model);
  const link = tile(`#/model/${id}`, null, name, remarkOn(model));
  const draw = async () => fill(link.firstChild, thumbnail(kind, (draftOf(id) ?? (await request(`models/${id}`))).document));
  const remove = async () => {
    await putInBin(id);
    toast(t("{name} is in the bin.", { name }), { label: t("Undo"), run: () => act(restore(id)) });
  };
  link.addEventListener("seen", () => draw().catch((error) => error.code === "not_found" || toastProblem(error)));
  watcher.observe(link);
  return html("li", {}, link, iconButton("trash", t("Delete {name}", { name }), firstClick(() => act(remove()))));
}

function binRow(model, act) {
  const name = titleOf(model);
  const erase = async () => {
    const isSure = await choose(t("Delete {name} for good", { name }), html("p", {}, t("This cannot be undone.")), [
      [true, t("Delete for good")], [false, t("Cancel")],
    ]);
    if (isSure) await request(`bin/${model.id}`, { method: "DELETE" });
  };
  return html("li", {}, html("span", { class: "grow" }, html("strong", {}, name), html("small", {}, remarkOn(model))),
    button(t("Restore"), firstClick(() => act(restore(model.id))), { "aria-label": t("Restore {name}", { name }) }),
    iconButton("trash", t("Delete {name} for good", { name }), firstClick(() => act(erase()))));
}

export function savedModels(signal) {
  const [list, deleted, label] = [html("ul", { class: "tiles" }), html("ul"), html("summary")];
  const section = html("section", { hidden: true }, html("h2", {}, t("Your models")), list);
  const bin = html("details", { class: "bin", hidden: true }, label, deleted);
  const watcher = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) watcher.unobserve(target), target.dispatchEvent(new Event("seen"));
  });
  const act = (work) => work.then(refresh).catch(toastProblem);
  async function refresh() {
    const [stored, binned] = await Promise.all(["models", "bin"].map((path) => request(path, { signal })));
    const unsent = drafts().map((draft) => ({ ...draft, name: draft.document.name }));
    const models = [...unsent, ...stored.filter(({ id }) => !unsent.some((draft) => draft.id === id))];
    fill(list, models.map((model) => savedTile(model, watcher, act)));
    fill(deleted, binned.map((model) => binRow(model, act)));
    fill(label, t("Bin ({count})", { count: binned.length }));
    [section.hidden, bin.hidden] = [!models.length, !binned.length];
  }
  return { sections: [section, bin], refresh };
}
