// Building elements and wording numbers. Text always enters the page as text, never as markup.

const byId = (id) => document.getElementById(id);

function fillElement(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== null) element.setAttribute(name, value);
  }
  element.append(...withoutBlanks(children));
  return element;
}

const withoutBlanks = (children) => children.flat(Infinity).filter((child) => child !== null && child !== false);
const html = (tag, attributes = {}, ...children) => fillElement(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fillElement(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const replaceContent = (element, ...children) => element.replaceChildren(...withoutBlanks(children));
const link = (text, onclick) => html("button", { class: "link", onclick }, text);

/** A long path may wrap after a slash, and a name after its class or between its words. */
const breakable = (name) => name.split(name.includes("/") ? /(?<=\/)/ : /(?<=[.:])(?!:)|(?<=[a-z])(?=[A-Z])/).map((part) => [part, html("wbr")]);

const wholeNumber = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;
const plural = (count, one, many = `${one}s`) => `${wholeNumber(count)} ${count === 1 ? one : many}`;

const amount = (value) => (value > 0 && value < 0.05 ? "<0.1" : value < 100 ? value.toFixed(1) : wholeNumber(value));

function percent(chance) {
  if (chance > 0 && chance < 0.005) return "<1%";
  return chance > 0.995 ? ">99%" : `${Math.round(chance * 100)}%`;
}

/** Gives a function that tells whether any of its arguments differs from those of its last call. */
function changeDetector() {
  let last;
  return (...now) => {
    const isSame = last?.every((part, at) => part === now[at]);
    last = now;
    return !isSame;
  };
}

function showTip(event, ...content) {
  const tip = byId("tip");
  replaceContent(tip, content);
  tip.hidden = false;
  const beside = (at, size, room) => Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14);
  tip.style.left = "0";
  const left = beside(event.clientX, tip.offsetWidth, document.documentElement.clientWidth);
  tip.style.top = `${beside(event.clientY, tip.offsetHeight, innerHeight)}px`;
  tip.style.left = `${left}px`;
}

function hideTip() {
  byId("tip").hidden = true;
}
