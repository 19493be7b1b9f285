// Dialogs, menus, tabs, toasts and the progress bar.
import { t } from "../language/index.js";
import { button, fill, firstClick, html, iconButton, setAttributes } from "./dom.js";
import { count } from "./numbers.js";
import { Problem } from "./server.js";

/** A click outside closes it, unless it has something to fill in. */
export function dialog(title, content, className) {
  const element = html(
    "dialog", { class: className, "aria-label": title, onclose: () => element.remove() },
    html("header", {}, html("h2", {}, title), iconButton("close", t("Close"), () => element.close())),
    html("div", { class: "dialog-body" }, content),
  );
  element.addEventListener("pointerdown", ({ target }) => target === element && !element.querySelector("textarea, input, select") && element.close());
  document.getElementById("page").append(element);
  element.showModal();
  return element;
}

/** The key of the choice made, or undefined if the dialog is closed. `choices` are pairs of a key and a label. */
export function choose(title, content, choices) {
  return new Promise((resolve) => {
    const offers = choices.map(([key, label]) => button(label, firstClick(() => (resolve(key), box.close()))));
    const box = dialog(title, [content, html("div", { class: "choices" }, offers)]);
    box.addEventListener("close", () => resolve());
  });
}

let toastTimer;
export function toast(message, action) {
  const holder = document.getElementById("toast");
  const act = () => fill(holder) && action.run();
  fill(holder, html("div", {}, message, action && button(action.label, act)));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill(holder), action ? 12_000 : 5000);
}

export function toastProblem(error) {
  if (error instanceof Problem) toast(error.message);
  else if (error.name !== "AbortError") throw error;
}

/** `items` are pairs of a label and what it does. */
export function menu(label, symbol, items) {
  const list = html("div", { class: "menu", popover: true });
  const opener = button(label, () => {}, { symbol });
  opener.popoverTargetElement = list;
  list.addEventListener("beforetoggle", () => {
    const box = opener.getBoundingClientRect();
    Object.assign(list.style, { top: `${box.bottom + 6}px`, left: `${Math.max(8, box.right - 230)}px` });
  });
  fill(list, items.map(([text, run]) => button(text, () => (list.hidePopover(), run()), { class: "plain" })));
  return html("div", {}, opener, list);
}

/** `choices` are pairs of a key and a label. Arrow keys move between the tabs. */
export function tabs(choices, chosen, onChoose, className = "tabs") {
  const mark = (key) => buttons.forEach((tab, at) => {
    const isChosen = choices[at][0] === key;
    setAttributes(tab, { "aria-selected": String(isChosen), tabindex: isChosen ? 0 : -1 });
  });
  const buttons = choices.map(([key, label]) => button(label, () => (mark(key), onChoose(key)), { role: "tab" }));
  const onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = step && buttons.at((buttons.indexOf(event.target) + step) % buttons.length);
    next?.focus();
    next?.click();
  };
  mark(chosen);
  return html("div", { class: className, role: "tablist", onkeydown }, buttons);
}

export function progressBar(onCancel) {
  const label = html("span", { class: "grow" });
  const bar = html("progress", { "aria-label": t("Progress") });
  const stages = {
    queued: t("Waiting for a turn"), starting: t("Starting"), reading: t("Reading the model"),
    solving: t("Solving"), writing: t("Writing the result"),
  };
  const update = ({ stage, done, total, seconds, limit_seconds: limit }) => {
    const spent = Math.floor(seconds);
    const time = limit ? t("{spent} s of at most {limit}", { spent, limit }) : t("{spent} s", { spent });
    const steps = total ? `${count(done)} / ${count(total)}` : "";
    label.textContent = [stages[stage] ?? t(stage), steps, spent ? time : ""].filter(Boolean).join(" · ");
    setAttributes(bar, { max: total || null, value: total ? done : null });
  };
  update({ stage: "starting", seconds: 0 });
  return { element: html("div", { class: "progress" }, label, button(t("Cancel"), onCancel), bar), update };
}
