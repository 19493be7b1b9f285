// Opening a user's file. Whatever it leaves in doubt is asked, never guessed.
import { button, fill, html } from "../common/dom.js";
import { Problem, convert, decode, runJob } from "../common/server.js";
import { choose, dialog } from "../common/widgets.js";
import { KINDS, readModel, writeModel } from "../kinds/index.js";
import { joinFiles } from "../kinds/tree/open-psa.js";
import { t } from "../language/index.js";
import { freeName, newId, putModel } from "./saving.js";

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

/** The solver's words, without its advice for the command line. */
function reasonOf({ place, problem }) {
  const words = problem?.replace(/ (Change the heading, or give --column|If another file defines it|Choose one with --top).*|, and only the command line.*/s, "");
  return problem && html("p", { class: "remark", lang: "en" }, [place, words].filter(Boolean).join(": "));
}

/** Gives the role of each column, as `NUMBER=ROLE`. Only a matrix has columns that need none: its states. */
async function askForColumns(found) {
  const { kind, columns, roles, answers = [], isRepeat } = found, none = kind === "markov" ? "" : "ignore";
  const choices = columns.map(({ number, heading, role }) => html("select", { "aria-label": heading || t("Column {number}", { number }) },
    !none && html("option", { value: "" }, t("a state")),
    Object.entries(roles).map(([key, meaning]) => html("option", { value: key, selected: key === (role ?? none) }, t(meaning)))));
  const rows = columns.map(({ sample }, at) => html("tr", {},
    html("th", { scope: "row" }, choices[at].ariaLabel, html("small", {}, sample.join("; "))), html("td", {}, choices[at])));
  const repeat = isRepeat && html("p", { class: "mistake", role: "alert" }, t("That choice does not settle it. Make another, or close this window and change the file."));
  const likely = answers.map((answer) => [answer, `${choices[answer.number - 1]?.ariaLabel ?? answer.number}: ${t(roles[answer.role])}`]);
  const picked = await choose(t("What does each column hold?"), [reasonOf(found), repeat, html("table", { class: "columns" }, rows)], [...likely, [{}, t("Read the table")]]);
  const roleOf = ({ number }, at) => (picked.number === number ? picked.role : choices[at].value);
  return picked && columns.flatMap((column, at) => (roleOf(column, at) ? [`${column.number}=${roleOf(column, at)}`] : []));
}

/** Gives the further files that the user picks, or nothing. */
function askForFiles(found) {
  return new Promise((resolve) => {
    const box = dialog(t("Is part of the model in another file?"), [
      reasonOf(found), html("div", { class: "choices" }, filePicker(t("Add a file"), (files) => (resolve(files), box.close()))),
    ]);
    box.addEventListener("close", () => resolve());
  });
}

/** One more answer, or nothing if the user gives up. */
async function answerTo(found) {
  if (found.kinds) {
    const kinds = found.kinds.map((kind) => [kind, KINDS[kind].words().title]);
    return ["kind", await choose(t("What kind of model is this?"), html("p", {}, t("The file could be read in more than one way.")), kinds)];
  }
  if (found.tops) return ["top", await choose(t("Choose the top gate"), reasonOf(found), found.tops.map((top) => [top, top]))];
  return ["column", await askForColumns(found)];
}

/**
 * Gives `{graph, notices, again}`, or nothing if the user gives up. Only a table has `again`, which asks for its columns
 * and reads it anew. Typed text has no `fileName`.
 */
export async function readFile(content, fileName, answers = {}, found) {
  found ??= await convert(content, fileName, answers);
  if (found.document) {
    const again = found.columns && (() => readFile(content, fileName, answers, { ...found, document: null }));
    return { graph: await graphOf(found), notices: found.notices ?? [], again };
  }
  if (found.needs_file) {
    if (!fileName) throw new Problem({ code: "invalid_model", message: found.problem, place: found.place });
    const files = await askForFiles(found);
    return files && readFile((await joined([new File([content], fileName), ...files])).text, fileName, answers);
  }
  const [key, answer] = await answerTo(found);
  if (!answer) return;
  const given = { ...answers, kind: found.kind, [key]: answer }, next = await convert(content, fileName, given);
  return readFile(content, fileName, given, { ...next, isRepeat: Boolean(next.problem) && next.problem === found.problem });
}

const joined = async (files) => joinFiles(await Promise.all(files.map(decode)));

/** Puts what was read in the model's place. The name stays, and so do the settings that a table cannot hold. */
export function replaceModel(session, read) {
  const old = session.graph.settings, { settings, kind } = read.graph;
  const beside = { name: true, ...(read.again && { description: true, ...KINDS[kind].settingsBesideTable(settings, old) }) };
  const missing = Object.keys(beside).filter((key) => key in old && !(key in settings));
  for (const key of missing.filter((each) => beside[each])) settings[key] = old[key];
  const cleared = missing.filter((key) => !beside[key]).map((key) => `${key} = ${old[key]}`).join("; ");
  if (cleared) read.notices.push(t("Cleared, since it does not apply to this table: {settings}.", { settings: cleared }));
  session.replace(read.graph, read);
}

async function importFiles(files) {
  try {
    const { name, text } = files.length > 1 ? await joined(files) : { name: files[0].name };
    const read = await readFile(text ?? (await files[0].arrayBuffer()), name);
    if (!read) return;
    const { graph } = read, id = newId();
    graph.settings.name = await freeName(graph.settings.name ?? name.replace(/\.[^.]*$/, ""));
    await putModel(id, { kind: KINDS[graph.kind].name, document: writeModel(graph), revision: 0 });
    readings.set(id, read);
    location.hash = `#/model/${id}`;
  } catch (error) {
    dialog(t("Cannot open {file}", { file: files.map(({ name }) => name).join(", ") }), html("p", { role: "alert" }, describe(error)));
  }
}

function filePicker(label, onPick) {
  const picker = html("input", { type: "file", accept: ACCEPTED, multiple: true, hidden: true });
  picker.addEventListener("change", () => {
    const files = [...picker.files];
    picker.value = "";
    if (files.length) onPick(files);
  });
  return [button(label, () => picker.click(), { symbol: "upload" }), picker];
}

export const importButton = () => filePicker(t("Import"), importFiles);

export function acceptDrops(signal) {
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault(), { signal });
  addEventListener("drop", (event) => {
    const files = [...event.dataTransfer.files];
    if (files.length) event.preventDefault(), importFiles(files);
  }, { signal });
}

/** What was assumed or left out in reading the file. It stands above the results until it is dismissed. */
export function readingNotices(session) {
  const element = html("div", { class: "status" });
  const reread = async () => {
    try {
      const read = await session.readAgain();
      if (read) replaceModel(session, read);
    } catch (error) {
      dialog(t("Cannot read the table"), html("p", { role: "alert" }, describe(error)));
    }
  };
  const show = () => {
    const { notices = [] } = session.view;
    fill(element, (notices.length > 0 || Boolean(session.readAgain)) && [
      notices.map((notice) => html("p", { lang: "en" }, notice)),
      html("div", { class: "choices" }, session.readAgain && button(t("Choose the columns"), reread, { class: "small" }),
        button(t("Dismiss"), () => (session.noteReading({}), show()), { class: "plain small" })),
    ]);
  };
  session.on("replace", show);
  show();
  return element;
}
