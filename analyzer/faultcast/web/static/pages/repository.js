// The risk report of the repository that the server was started with.
import { button, html } from "../common/dom.js";
import { request, runJob } from "../common/server.js";
import { toastProblem } from "../common/widgets.js";
import { t } from "../language/index.js";
import { failurePage, topBar, waitingPage } from "./frame.js";

export async function repositoryPage(show, signal, query = {}) {
  const { repository } = await request("about", { signal });
  const cancel = () => request("repository/scan", { method: "DELETE" });
  const onProgress = waitingPage(show, t("Scanning {name}", { name: repository }), cancel);
  await runJob("repository/scan", { query, signal, onProgress });

  const order = html("select", { "aria-label": t("Order") }, [1, 2, 3].map((each) => html("option", { value: each, selected: each === 2 }, t("Order {order}", { order: each }))));
  // If a new scan is cancelled or fails, the report of the last one still stands.
  const rescan = (full) => repositoryPage(show, signal, { again: true, full })
    .catch((error) => signal.aborted || (toastProblem(error), repositoryPage(show, signal)))
    .catch((error) => signal.aborted || failurePage(show, error));
  show(
    repository,
    topBar([html("h1", { class: "kind" }, t("Repository")), html("strong", {}, repository)], [
      button(t("Scan again"), () => rescan(), { symbol: "refresh", class: "plain" }),
      order,
      button(t("Open the chain in the editor"), () => (location.hash = `#/chain/${order.value}`), { class: "primary" }),
    ]),
    html("main", { class: "report" }, html("iframe", {
      // The report keeps its view in our address, and asks for its slower parts with an event.
      src: "/workbench/repository/report", title: t("Risk report"), "data-route": "/repository", onwantfull: () => rescan(true),
    })),
  );
}
