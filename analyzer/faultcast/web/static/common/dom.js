// Elements are only ever built from names and text nodes, so a user's text cannot become markup.
import { ICONS } from "./icons.js";

const SVG = "http://www.w3.org/2000/svg";
export const present = (child) => child !== null && child !== undefined && child !== false;

export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (present(value)) element.setAttribute(name, value === true ? "" : value);
    else element.removeAttribute(name);
  }
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(present));
  return element;
}

export const html = (tag, attributes, ...children) =>
  fill(setAttributes(document.createElement(tag), attributes), children);

export const svg = (tag, attributes, ...children) =>
  fill(setAttributes(document.createElementNS(SVG, tag), attributes), children);

/** A shape is `[tag, attributes, ...children]`: plain data, which is cheap to compare. */
export const fromShape = (shape) =>
  Array.isArray(shape) ? svg(shape[0], shape[1], shape.slice(2).map(fromShape)) : shape;

export const icon = (name) =>
  svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));

export const button = (label, onclick, { symbol, ...attributes } = {}) =>
  html("button", { type: "button", onclick, ...attributes }, symbol && icon(symbol), html("span", {}, label));

/** For a button that makes way for its neighbour, which would get the second click of a double-click. */
export const firstClick = (run) => (event) => event.detail < 2 && run();

export function iconButton(symbol, label, onclick, shortcut) {
  const title = shortcut ? `${label} (${shortcut})` : label;
  return html("button", { type: "button", class: "plain square", onclick, title, "aria-label": label }, icon(symbol));
}
