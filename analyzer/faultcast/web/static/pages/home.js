// The first page: a new model, the saved ones, and the examples.
import { fill, html, icon } from "../common/dom.js";
import { loadExamples, request } from "../common/server.js";
import { acceptDrops, importButton } from "../editor/importing.js";
import { DRAWN, KINDS } from "../kinds/index.js";
import { t } from "../language/index.js";
import { topBar } from "./frame.js";
import { savedModels } from "./saved.js";
import { thumbnail, tile } from "./tiles.js";

export async function homePage(show, signal) {
  const saved = savedModels(signal);
  const [{ repository }] = await Promise.all([request("about", { signal }), saved.refresh()]);
  const fresh = DRAWN.map((kind) => {
    const { title, about } = KINDS[kind].words();
    return html("li", {}, tile(`#/new/${kind}`, thumbnail(kind), [icon("add"), title], about));
  });
  const examples = html("ul", { class: "tiles" });
  show("", topBar(null, [html("a", { class: "button plain", href: "/api/v1/docs" }, "REST API"), importButton()]), html(
    "main", { class: "home" },
    repository && html("a", { class: "repository", href: "#/repository" }, icon("folder"),
      html("span", { class: "grow" }, html("strong", {}, repository), html("small", {}, t("The risk report of this repository, and its chain of modules"))), icon("link")),
    html("section", {}, html("h1", {}, t("Draw a reliability model")), html("ul", { class: "tiles large" }, fresh),
      html("p", { class: "footnote" }, t("Import also opens fault trees in Open-PSA, and records of failures as tables."))),
    saved.sections,
    html("section", {}, html("h2", {}, t("Examples")), examples),
  ));
  acceptDrops(signal);
  fill(examples, (await loadExamples()).map(({ kind, file, document }) =>
    html("li", {}, tile(`#/example/${kind}/${encodeURIComponent(file)}`, thumbnail(kind, document), t(document.name), KINDS[kind].words().title))));
}
