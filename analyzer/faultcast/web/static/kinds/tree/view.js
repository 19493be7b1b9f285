// The tree as the server draws it, to scroll and zoom. Results can light up its events.
import { fill, html, iconButton } from "../../common/dom.js";
import { Problem, runJob } from "../../common/server.js";
import { t } from "../../language/index.js";

const LEAST_FITTED = 0.6;

export function view(session, leaving) {
  const sheet = html("div", { class: "sheet tree", tabindex: 0, role: "group", "aria-label": t("Drawing") });
  let picture, drawn, zoom = 1;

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
    const { result } = await runJob("draw/tree", { body: text, query: { top }, signal: leaving }).catch((error) => {
      if (!(error instanceof Problem || leaving.aborted)) throw error;
      return {};
    });
    if (wanted !== drawn) return;
    picture = result && document.adoptNode(new DOMParser().parseFromString(result, "image/svg+xml").documentElement);
    fill(sheet, picture ?? html("p", { class: "empty" }, result === null
      ? t("This file holds event trees or phases. Choose a top gate to see its fault tree.")
      : t("There is no drawing. The results say why.")));
    zoomTo(Math.max(LEAST_FITTED, fitted()));
    sheet.querySelector("[data-name]")?.scrollIntoView({ block: "nearest", inline: "center" });
  }

  session.on("change", draw);
  session.on("point", ({ names }) => {
    for (const part of sheet.querySelectorAll("[data-name]")) part.classList.toggle("pointed", names.includes(part.dataset.name));
    sheet.querySelector(".pointed")?.scrollIntoView({ block: "center", inline: "center" });
  });
  draw();
  const buttons = html("div", { class: "zoom" },
    iconButton("minus", t("Zoom out"), () => zoomTo(zoom * 0.8)),
    iconButton("add", t("Zoom in"), () => zoomTo(zoom * 1.25)),
    iconButton("fit", t("Fit to the window"), () => zoomTo(fitted())));
  return { element: html("div", { class: "paper", tabindex: -1 }, sheet, buttons), withPicture: (save) => picture && save(picture) };
}
