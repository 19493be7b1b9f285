// From an address to the model that it names.
import { Problem, loadExamples, request, runJob } from "../common/server.js";
import { draftOf, freeName } from "../editor/saving.js";
import { DRAWN, KINDS, readModel, writeModel } from "../kinds/index.js";
import { t } from "../language/index.js";
import { waitingPage } from "./frame.js";

const unsaved = (graph) => ({ graph, document: writeModel(graph) });

export async function openModel(page, [first, second], show, signal) {
  if (page === "new" && DRAWN.includes(first)) return unsaved(KINDS[first].blank());
  if (page === "model" && /^[0-9a-f]{24}$/.test(first)) {
    const draft = draftOf(first);
    const model = draft ?? (await request(`models/${first}`, { signal }));
    return { ...model, id: first, isDraft: Boolean(draft), graph: readModel(model.kind, model.document) };
  }
  if (page === "chain") {
    const onProgress = waitingPage(show, t("Building the chain of modules"), () => (location.hash = "#/repository"));
    const { result } = await runJob("repository/chain", { query: { order: first }, signal, onProgress });
    return unsaved(readModel("markov", { ...result, name: await freeName(t("{name}, order {order}", result)) }));
  }
  const example = page === "example" && (await loadExamples()).find(({ kind, file }) => kind === first && file === second);
  if (!example) throw new Problem({ code: "not_found", message: t("There is nothing at this address.") });
  const { name, description } = example.document;
  return unsaved(readModel(example.kind, { ...example.document, name: await freeName(t(name)), description: description && t(description) }));
}
