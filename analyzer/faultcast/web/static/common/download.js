// Files that the page hands to the user.
import { textWidth } from "../drawing/shapes.js";
import { html, svg } from "./dom.js";

const PAINT = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linejoin", "stroke-linecap",
  "opacity", "paint-order",
];
const TYPE = ["font-family", "font-size", "font-weight", "text-anchor", "dominant-baseline"];
const MOST_PIXELS = 8000;

export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  html("a", { href, download: name.replace(/[\\/:*?"<>|\s]+/g, "-") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
function cell(value) {
  if (typeof value !== "string") return value ?? "";
  const safe = /^([\t\r\n]|\s*[=+\-@＝＋－＠])/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function downloadCsv(name, rows) {
  // The byte-order mark tells Excel that this is UTF-8.
  download(`${name}.csv`, `\ufeff${rows.map((row) => row.map(cell).join(",")).join("\n")}\n`, "text/csv");
}

/** A copy that needs no style sheet, without the handles that only an editor has. */
function standalone(element) {
  if (element.nodeType === Node.TEXT_NODE) return element.data.replace(/[\0-\x08\v\f\x0e-\x1f]/g, "\ufffd");
  if (element.matches(".handle")) return null;
  const style = getComputedStyle(element);
  const kept = [...element.attributes].filter(({ name }) => !/^(class|tabindex|role|style|aria-|data-)/.test(name));
  const painted = [...PAINT, ...(element.matches("text, tspan") ? TYPE : [])];
  const attributes = Object.fromEntries([
    ...kept.map(({ name, value }) => [name, value]),
    ...painted.map((name) => [name, style.getPropertyValue(name)]),
  ]);
  return svg(element.localName, attributes, [...element.childNodes].map(standalone));
}

/** `content` is an SVG element on screen; its children are saved as `format`, "svg" or "png", over `caption`. */
export async function downloadPicture(name, content, format, caption) {
  const box = content.getBBox(), style = getComputedStyle(document.body);
  const [across, down] = caption ? [Math.max(box.width, textWidth(caption)), box.height + 30] : [box.width, box.height];
  const [x, y, width, height] = [box.x - 16, box.y - 16, across + 32, down + 32].map(Math.round);
  const fill = style.getPropertyValue("--card");
  const type = { fill: style.color, "font-family": style.fontFamily, "font-size": 13 };
  const picture = svg(
    "svg", { viewBox: `${x} ${y} ${width} ${height}`, width, height },
    svg("rect", { x, y, width, height, fill }), [...content.children].map(standalone),
    caption && svg("text", { x: x + 16, y: y + height - 16, ...type }, caption),
  );
  const text = new XMLSerializer().serializeToString(picture).toWellFormed();
  if (format === "svg") return download(`${name}.svg`, text, "image/svg+xml");
  const image = html("img", { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
  await image.decode();
  const scale = Math.min(2, MOST_PIXELS / Math.max(width, height));
  const canvas = html("canvas", { width: Math.round(width * scale), height: Math.round(height * scale) });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((blob) => download(`${name}.png`, blob, "image/png"));
}
