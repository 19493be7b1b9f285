// Edits to the text of an Open-PSA file. They leave the rest of it as it was written, comments and all.
import { Problem } from "../../common/server.js";
import { t } from "../../language/index.js";

const MARKUP = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<[?!][^>]*>|<(\/?)(?:[\w.-]+:)?([\w.-]+)((?:"[^"]*"|'[^']*'|[^"'<>])*?)(\/?)>/g;
const ATTRIBUTE = /([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

const unescaped = (value) => (value.includes("&") ? new DOMParser().parseFromString(`<a>${value}</a>`, "text/xml").documentElement.textContent : value);

/** The root element. Each has `tag`, `attributes`, `children`, its place from `start` to `end`, and its content's `from` and `to`. */
function parse(text) {
  const open = [{ children: [] }];
  for (const { 0: all, 1: closes, 2: tag, 3: written, 4: isEmpty, index } of text.matchAll(MARKUP)) {
    const end = index + all.length;
    if (tag && closes) {
      if (open.length > 1) Object.assign(open.pop(), { to: index, end });
    } else if (tag) {
      const attributes = Object.fromEntries([...written.matchAll(ATTRIBUTE)].map(([, key, a, b]) => [key, unescaped(a ?? b).trim()]));
      const element = { tag, attributes, children: [], start: index, from: end, to: end, end };
      open.at(-1).children.push(element);
      if (!isEmpty) open.push(element);
    }
  }
  return open[0].children[0] ?? { children: [] };
}

const spliced = (text, { start, end }, content) => text.slice(0, start) + content + text.slice(end);
const inside = (element) => element.children.flatMap((child) => [child, ...inside(child)]);

/** The gates and events, by the names that results use: a private one has its containers' names in front. */
function definitions(container, scope = [], inherited = "public") {
  return container.children.flatMap((element) => {
    const { name, role = inherited } = element.attributes, path = [...scope, name];
    if (element.tag === "model-data") return definitions(element, scope, role);
    if (["define-fault-tree", "define-component"].includes(element.tag)) return definitions(element, path, role);
    return [{ ...element, name: role === "private" ? path.join(".") : name }];
  });
}

export const gateNames = (text) => definitions(parse(text)).filter(({ tag }) => tag === "define-gate").map(({ name }) => name);

/** An event's `probability` and, if it fails at a constant rate, its `rate`. `withValue` gives the text with a number there. */
export function eventValues(text, event) {
  const definition = definitions(parse(text)).find(({ tag, name }) => tag === "define-basic-event" && name === event);
  const body = definition?.children.find(({ tag }) => tag !== "label" && tag !== "attributes");
  const described = (element) => ({
    value: ["float", "int"].includes(element.tag) ? Number(element.attributes.value) : undefined,
    parameter: element.attributes.name,
    withValue: (value) => spliced(text, element, `<float value="${value}"/>`),
  });
  const [rate, time] = body?.tag === "exponential" ? body.children : [];
  const isPerHour = time?.tag === "system-mission-time" && (time.attributes.unit ?? "hours") === "hours";
  return { probability: body && described(body), rate: isPerHour && described(rate) };
}

/** The choices that Open-PSA has no element for go in a last line, which `faultcast solve` reads and other tools skip. */
export function withChoices(text, { top, times, max_order }) {
  const hasOwn = text.match(MARKUP)?.some((markup) => /^<\?faultcast\s/.test(markup));
  if (hasOwn || (top ?? times ?? max_order) === undefined) return text;
  return `${text.replace(/\n?$/, "\n")}<?faultcast ${JSON.stringify({ version: 1, top, times, max_order }).replaceAll(">", "\\u003e")}?>\n`;
}

/** What an include takes from a file: by default, all that it defines. */
function included(text, pointer = "") {
  const root = parse(text), steps = pointer.match(/^xpointer\(\/(.*)\)$/)?.[1].split("/");
  if (!steps) return root.tag === "opsa-mef" ? text.slice(root.from, root.to) : text.slice(root.start, root.end);
  const step = (elements, tag) => elements.flatMap(({ children }) => children).filter((child) => tag === "*" || tag === child.tag);
  return steps.reduce(step, [{ children: [root] }]).map(({ start, end }) => text.slice(start, end)).join("\n");
}

const includes = (text) => inside(parse(text)).filter(({ tag }) => tag === "include");
const isOf = ({ attributes: { href = "" } }, { name }) => [name, encodeURIComponent(name)].includes(href.split(/[/\\]/).at(-1));

/** One `{name, text}` from several. A file takes the place of the includes that name it, or else goes at the end. */
export function joinFiles(files) {
  const named = files.flatMap(({ text }) => includes(text));
  const whole = files.filter((file) => !named.some((include) => isOf(include, file)));
  const stranger = whole.length ? whole.find(({ text }) => parse(text).tag !== "opsa-mef") : files[0];
  if (stranger) {
    throw new Problem({ code: "invalid_model", message: t("{file} cannot be joined to the others. Only an Open-PSA model can be in several files.", { file: stranger.name }) });
  }
  const expanded = (file, others) => includes(file.text).reduceRight((text, include) => {
    const part = others.find((other) => isOf(include, other));
    return part ? spliced(text, include, included(expanded(part, others.filter((other) => other !== part)), include.attributes.xpointer)) : text;
  }, file.text);
  const [main, ...rest] = whole.toSorted((a, b) => Boolean(gateNames(b.text).length) - Boolean(gateNames(a.text).length));
  const text = expanded(main, files), { to } = parse(text);
  return { name: main.name, text: spliced(text, { start: to, end: to }, rest.map((file) => included(expanded(file, files))).join("")) };
}
