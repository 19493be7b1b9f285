// Opening a user's file. Whatever it leaves in doubt is asked, never guessed.
import { button, fill, html } from "../common/dom.js";
import { Problem, convert, runJob } from "../common/server.js";
import { choose, dialog } from "../common/widgets.js";
import { KINDS, readModel, writeModel } from "../kinds/index.js";
import { t } from "../language/index.js";
import { newId, putModel } from "./saving.js";

const ACCEPTED = ".json,.yaml,.yml,.csv,.tsv,.tab,.txt,.graphml,.xml";

/** How each model that was just imported was read, by its id, until its page takes it. */
export const readings = new Map();

/** For a file that cannot be drawn, the solver has the better account of what is wrong. */
async function graphOf({ kind, document }) {
  try {
    return readModel(kind, document);
  } catch (error) {
    if (error.code === "undrawable") await runJob(`solve/${kind}`, { json: document });
    throw error;
  }
}

export function describe(error) {
  if (!(error instanceof Problem)) throw error;
  return [error.place, error.message].filter(Boolean).join(": ");
}

/** Gives each column that the user has chosen a role for, as `NUMBER=ROLE`. */
function askForColumns({ problem, columns, roles }) {
  const choices = columns.map(({ number, heading, role }) => html("select", { "aria-label": heading || t("Column {number}", { number }) },
    html("option", { value: "" }, "–"),
    Object.entries(roles).map(([key, meaning]) => html("option", { value: key, selected: key === role }, t(meaning)))));
  const rows = columns.map(({ sample }, at) => html("tr", {},
    html("th", { scope: "row" }, choices[at].ariaLabel, html("small", {}, sample.join("; "))), html("td", {}, choices[at])));
  // The advice to use --column is for the command line.
  const reason = problem && html("p", { class: "remark", lang: "en" }, problem.replace(/ Change the heading, or give --column.*/s, ""));
  return choose(t("What does each column hold?"), [reason, html("table", { class: "columns" }, rows)], [[true, t("Read the table")]])
    .then((isDone) => isDone && choices.flatMap(({ value }, at) => (value ? [`${columns[at].number}=${value}`] : [])));
}

/** One more answer, or nothing if the user gives up. */
async function answerTo(found) {
  const pick = (title, text, choices) => choose(title, html("p", {}, text), choices);
  if (found.kinds) {
    const kinds = found.kinds.map((kind) => [kind, KINDS[kind].words().title]);
    return ["kind", await pick(t("What kind of model is this?"), t("The file could be read in more than one way."), kinds)];
  }
  if (found.tops) return ["top", await pick(t("Top gate"), t("The file has several trees. Choose one."), found.tops.map((top) => [top, top]))];
  return ["column", await askForColumns(found)];
}

/** Gives `{graph, notices, again}`, or nothing if the user gives up. `again` asks for a table's columns, and reads anew. */
export async function readFile(content, fileName, answers = {}, found) {
  found ??= await convert(content, fileName, answers);
  if (found.document) {
    const again = found.columns && (() => readFile(content, fileName, answers, { ...found, document: null }));
    return { graph: await graphOf(found), notices: found.notices ?? [], again };
  }
  const [key, answer] = await answerTo(found);
  return answer && readFile(content, fileName, { ...answers, kind: found.kind, [key]: answer });
}

async function importFile(file) {
  try {
    const read = await readFile(await file.arrayBuffer(), file.name);
    if (!read) return;
    const { graph } = read, id = newId();
    graph.settings.name ??= file.name.replace(/\.[^.]*$/, "");
    await putModel(id, { kind: KINDS[graph.kind].name, document: writeModel(graph), revision: 0 });
    readings.set(id, read);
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

/** What was assumed or left out in reading the file. It stands above the results until it is dismissed. */
export function readingNotices(session) {
  const element = html("div", { class: "status" });
  const reread = async () => {
    try {
      const read = await session.readAgain();
      if (!read) return;
      read.graph.settings.name ??= session.graph.settings.name;
      session.replace(read.graph, read);
    } catch (error) {
      dialog(t("Cannot read the table"), html("p", { role: "alert" }, describe(error)));
    }
  };
  const show = () => {
    const { notices = [] } = session.view;
    fill(element, notices.length > 0 && [
      notices.map((notice) => html("p", { lang: "en" }, notice)),
      html("div", { class: "choices" }, session.readAgain && button(t("Choose the columns"), reread, { class: "small" }),
        button(t("Dismiss"), () => (session.noteReading({}), show()), { class: "plain small" })),
    ]);
  };
  session.on("replace", show);
  show();
  return element;
}
