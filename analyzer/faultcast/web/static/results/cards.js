// The parts that results are made of. Each card offers its own content as a file.
import { button, fill, html, iconButton } from "../common/dom.js";
import { downloadCsv, downloadPicture } from "../common/download.js";
import { chance, count, figure, isNumber, percent } from "../common/numbers.js";
import { dialog, toast, toastProblem } from "../common/widgets.js";
import { t } from "../language/index.js";

const FIRST_ROWS = 12;
const MORE_ROWS = 200;

export const note = (text) => html("p", { class: "remark" }, text);

const howMany = (all) => (all === Infinity ? t("very many") : count(all));
export const firstOf = (shown, all) => shown < all && t("The first {shown} of {all}.", { shown: count(shown), all: howMany(all) });

/** Rows past the server's limit cannot be had, and then the file's name says so. */
async function saveCsv(name, csv) {
  const { rows, shown, all } = await csv();
  if (!(shown < all)) return downloadCsv(name, rows);
  downloadCsv(`${name} ${t("first {shown} of {all}", { shown, all: all === Infinity ? t("very many") : all })}`, rows);
  toast(t("The file holds the first {shown} of {all}. faultcast solve can list more.", { shown: count(shown), all: howMany(all) }));
}

/** `csv` gives `{rows}`, with `shown` and `all` if they may be a part. An exported picture carries the footnote. */
export function card(title, content, { csv, footnote } = {}) {
  const offer = (format, save) =>
    button(format, save, { class: "plain small", "aria-label": t("Export {title} as {format}", { title, format }) });
  const name = title.toLowerCase();
  const isPicture = content instanceof SVGElement;
  const enlarge = () => dialog(title, [content.cloneNode(true), footnote && html("p", { class: "footnote" }, footnote)], "enlarged");
  return html(
    "section", { class: "card", "aria-label": title },
    html("header", {}, html("h3", {}, title),
      csv && offer("CSV", () => saveCsv(name, csv).catch(toastProblem)),
      isPicture && ["svg", "png"].map((format) => offer(format.toUpperCase(), () => downloadPicture(name, content, format, footnote))),
      isPicture && iconButton("enlarge", t("Enlarge {title}", { title }), enlarge)),
    content,
    footnote && html("p", { class: "footnote" }, footnote),
  );
}

const headed = (columns, whole) => async () => {
  const found = await whole();
  return { ...found, rows: [columns, ...found.rows] };
};

/** The first rows, and a button for more. */
function growing(holder, items, build, first) {
  const more = button("", () => extend(MORE_ROWS), { class: "plain more" });
  function extend(amount) {
    const start = holder.children.length;
    holder.append(...items.slice(start, start + amount).map((item, at) => build(item, start + at)));
    more.hidden = holder.children.length === items.length;
    fill(more, t("Show more ({rest})", { rest: count(items.length - holder.children.length) }));
  }
  extend(first);
  return more;
}

/** A table that is too wide would be cut in mid-number, so it is set tighter, or else its rows wrap. */
function fitting(element) {
  const holder = html("div", {}, element);
  const fit = () => {
    for (const style of ["", "tight", "wrapped"]) {
      element.className = style;
      if (element.offsetWidth <= holder.clientWidth + 1) return;
    }
  };
  // Waiting for the next frame keeps the change of size from calling the observer within itself.
  const observer = new ResizeObserver(() => (holder.isConnected ? requestAnimationFrame(fit) : observer.disconnect()));
  observer.observe(holder);
  return holder;
}

/**
 * `formats` holds a function for each column that needs one; `bar` is a column of shares to draw; `pick` makes the first a
 * button. If `rows` are only the first, `whole` fetches all of them for the CSV file.
 */
export function table(title, columns, rows, { formats = [], bar, pick, footnote, whole = () => ({ rows }) } = {}) {
  const isAmount = columns.map((_, column) => typeof rows[0]?.[column] !== "string" || rows.some((row) => isNumber(row[column])));
  const cell = (row, column) => {
    const value = row[column];
    const element = html("td", { class: isAmount[column] && "amount", "data-heading": columns[column] }, (isNumber(value) && formats[column]?.(value, row)) || figure(value));
    if (pick && !column) fill(element, button(value, () => pick(value), { class: "link" }));
    if (column === bar) element.style.setProperty("--share", `${100 * value}%`), element.classList.add("bar");
    return element;
  };
  const body = html("tbody");
  const more = growing(body, rows, (row) => html("tr", {}, columns.map((_, column) => cell(row, column))), FIRST_ROWS);
  const head = html("tr", {}, columns.map((name, column) => html("th", { scope: "col", class: isAmount[column] && "amount" }, name)));
  const content = html("div", {}, fitting(html("table", {}, html("thead", {}, head), body)), more);
  return card(title, content, { csv: headed(columns, whole), footnote });
}

export function shareTable(title, heading, { failure_shares: shares }, pick) {
  return shares && table(title, [heading, t("Share of failures")], shares.map(({ name, share }) => [name, share]), {
    formats: [null, (share) => (share > 0 && share < 1e-4 ? `< ${percent(1e-4)}` : percent(share))], bar: 1, pick,
    footnote: t("The chance that the system's first failure happens there. The shares add up to 100%."),
  });
}

function typeset(equation) {
  return equation.split(/(?<=P)(\d+)/).map((part, at) => (at % 2
    ? html("sub", {}, part)
    : part.replace(/\d[\d.]*(e[-+]?\d+)?/g, (number) => figure(Number(number))).replace("= -", "= −").replaceAll("*", "·")));
}

/** `lines` are written as `dP0/dt = -0.5*P0 + 2*P1`. */
export function equations(lines, { footnote, names, whole }) {
  const title = t("Kolmogorov equations");
  if (!lines.length) return card(title, note(t("The state graph is too large to write its equations.")));
  const list = html("ol", { class: "equations" });
  const more = growing(list, lines, (line, at) => html("li", {}, html("span", {}, typeset(line)), names && html("small", {}, names[at])), 60);
  const csv = headed([t("State"), t("Equation")], whole ?? (() => ({ rows: lines.map((line, at) => [names[at], line]) })));
  return card(title, html("div", {}, html("p", { class: "footnote" }, footnote), list, more), { csv });
}

/** The main figures, each beside its value in the baseline if it differs. */
export function headlines(figures, labels, baseline) {
  return html("dl", { class: "headlines" }, figures.map((each, at) => {
    const show = ({ value, rest }) => each.format?.(value) ?? (rest === undefined ? figure(value) : chance(value, rest));
    const old = baseline?.figures.find(({ key }) => key === each.key);
    const differs = old && isNumber(old.value) && isNumber(each.value) && show(old) !== show(each);
    const rose = differs && each.value > old.value;
    return html("div", {}, html("dt", {}, labels[at]), html("dd", {}, show(each)), differs && html(
      "dd", { class: `change ${rose === Boolean(each.lowerIsBetter) ? "bad" : "good"}` }, rose ? "▲ " : "▼ ", t("was {value}", { value: show(old) }),
    ));
  }));
}
