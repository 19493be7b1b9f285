// Shows the page that the address names.
import { failurePage } from "./pages/frame.js";
import { editorPage } from "./pages/editor.js";
import { homePage } from "./pages/home.js";
import { openModel } from "./pages/opening.js";
import { repositoryPage } from "./pages/repository.js";

const pathOf = (address) => new URL(address).hash.replace(/^#\/?|\?.*/g, "");
let leaving = new AbortController();

/** A page gets a signal that tells it when it is left, and `show`, which puts its elements on screen. */
async function route() {
  document.activeElement?.blur();
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const show = (title, ...elements) => {
    if (signal.aborted) return;
    document.title = title ? `${title} · Faultcast` : "Faultcast";
    document.getElementById("page").replaceChildren(...elements);
  };
  try {
    const [page, ...rest] = pathOf(location.href).split("/").map(decodeURIComponent);
    if (!page) await homePage(show, signal);
    else if (page === "repository") await repositoryPage(show, signal);
    else editorPage(await openModel(page, rest, show, signal), show, signal);
  } catch (error) {
    if (!signal.aborted) failurePage(show, error);
  }
}

// What follows "?" is the page's own affair.
addEventListener("hashchange", ({ oldURL, newURL }) => pathOf(oldURL) !== pathOf(newURL) && route());
addEventListener("faultcast:language", route);
route();
