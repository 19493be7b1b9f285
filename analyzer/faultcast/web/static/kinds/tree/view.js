// The tree as the server draws it, to scroll and zoom. Results can light up its events.
import { button, fill, html, iconButton } from "../../common/dom.js";
import { Problem, runJob } from "../../common/server.js";
import { toast } from "../../common/widgets.js";
import { t } from "../../language/index.js";
import { eventValues } from "./open-psa.js";

const LEAST_FITTED = 0.6;

/** Lights up an event, and puts the cursor in the field of its probability or rate. */
export function editEvent(session, name) {
  const { probability, rate } = eventValues(session.graph.settings.text, name);
  session.view.event = name;
  session.emit("point", { names: [name] });
  session.emit("select");
  if (probability) session.reveal(null, rate ? "rate" : "probability");
  else toast(t("{event} has no probability of its own. Change it in the text.", { event: name }));
}

export function view(session, leaving) {
  const sheet = html("div", { class: "sheet tree", tabindex: 0, role: "group", "aria-label": t("Drawing") });
  let picture, drawn, shown, zoom = 1;

  function zoomTo(wanted) {
    if (!picture) return;
    const middle = (sheet.scrollLeft + sheet.clientWidth / 2) / sheet.scrollWidth, { width, height } = picture.viewBox.baseVal;
    zoom = Math.min(3, Math.max(0.05, wanted));
    Object.assign(picture.style, { width: `${width * zoom}px`, height: `${height * zoom}px` });
    sheet.scrollLeft = middle * sheet.scrollWidth - sheet.clientWidth / 2;
  }
  const fitted = () => Math.min(1.25, (sheet.clientWidth - 24) / picture?.viewBox.baseVal.width);

  async function draw() {
    const { text, top } = session.graph.settings, wanted = JSON.stringify([text, top]);
    if (wanted === drawn) return;
    drawn = wanted;
    const { result, failure } = await runJob("draw/tree", { body: text, query: { top }, signal: leaving }).catch((error) => {
      if (!(error instanceof Problem || leaving.aborted)) throw error;
      return { failure: error.code !== "invalid_model" && error };
    });
    if (wanted !== drawn) return;
    if (failure) {
      drawn = picture = null;
      return fill(sheet, html("div", { class: "empty" }, html("p", {}, failure.message), button(t("Try again"), draw, { symbol: "refresh" })));
    }
    const { scrollLeft, scrollTop } = sheet;
    picture = result && document.adoptNode(new DOMParser().parseFromString(result, "image/svg+xml").documentElement);
    fill(sheet, picture ?? html("p", { class: "empty" }, result === null
      ? t("This file holds event trees or phases. Choose a top gate to see its fault tree.")
      : t("There is no drawing. The results say why.")));
    point([session.view.event]);
    // A new value for an event leaves the tree's shape, and so the view, as it was.
    const shape = picture && JSON.stringify([top, picture.getAttribute("viewBox")]), isSame = shape === shown;
    shown = shape;
    zoomTo(isSame ? zoom : Math.max(LEAST_FITTED, fitted()));
    if (isSame) sheet.scrollTo(scrollLeft, scrollTop);
    else sheet.querySelector("[data-name]")?.scrollIntoView({ block: "nearest", inline: "center" });
  }

  function point(names) {
    for (const part of sheet.querySelectorAll("[data-name]")) part.classList.toggle("pointed", names.includes(part.dataset.name));
  }

  // This follows every change, and every try at solving, so a drawing that failed comes back with the results.
  session.on("mistakes", draw);
  sheet.addEventListener("click", ({ target }) => {
    const event = target.closest("[data-symbol=basic]");
    if (event) editEvent(session, event.dataset.name);
  });
  session.on("point", ({ names }) => {
    point(names);
    sheet.querySelector(".pointed")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  });
  draw();
  const buttons = html("div", { class: "zoom" },
    iconButton("minus", t("Zoom out"), () => zoomTo(zoom * 0.8)),
    iconButton("add", t("Zoom in"), () => zoomTo(zoom * 1.25)),
    iconButton("fit", t("Fit to the window"), () => zoomTo(fitted())));
  return { element: html("div", { class: "paper", tabindex: -1 }, sheet, html("p", { class: "guide" }, t("Click an event to change its probability.")), buttons), withPicture: (save) => picture && save(picture) };
}
