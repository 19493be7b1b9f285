// The results beside the drawing. They follow every change that is more than a move.
import { button, fill, html, icon } from "../common/dom.js";
import { figure } from "../common/numbers.js";
import { Problem, askSolver } from "../common/server.js";
import { progressBar, tabs } from "../common/widgets.js";
import { readingNotices } from "../editor/importing.js";
import { t } from "../language/index.js";
import { note } from "./cards.js";

const PAUSE = 200;
const MOST_MISTAKES = 6;

function meaning(graph) {
  const { name, description, ...settings } = graph.settings;
  const bare = ({ x, y, ...rest }) => rest;
  return JSON.stringify({ ...graph, next: 0, settings, nodes: graph.nodes.map(bare), edges: graph.edges.map(bare) });
}

function explain({ code, message }) {
  const lead = {
    time_limit: t("The model takes too long to solve."),
    memory_limit: t("The model needs too much memory."),
    model_limit: t("The model is past a limit."),
    too_large: t("The model is past a limit."),
    busy: t("The server is busy."),
  }[code];
  return [lead && html("strong", {}, lead), " ", html("span", { lang: code !== "offline" && "en" }, message)];
}

export class ResultsPanel {
  #session; #meant; #timer; #solution; #asked; #seconds = 0; #shown = 0;
  #work = new AbortController();
  #status = html("div", { class: "status", role: "status" });
  #body = html("div", { class: "results-body", role: "tabpanel" });
  #footer = html("footer");
  #progress = progressBar(() => this.#cancel());

  constructor(session, leaving) {
    this.#session = session;
    const choose = (key) => ((session.view.tab = key), this.#body.scrollTo(0, 0), this.#attempt(() => this.#show()));
    this.element = html(
      "aside", { class: "results", id: "results", tabindex: -1, "aria-label": t("Results") },
      tabs(session.kind.tabs(), session.view.tab ?? "summary", choose), readingNotices(session), this.#status, this.#body, this.#footer,
    );
    // Old figures stay in sight while new ones are on their way, but their buttons must not act on a newer model.
    this.#body.addEventListener("click", (event) => this.element.dataset.state === "solved" || event.stopPropagation(), true);
    session.on("change", () => this.#changed(PAUSE));
    leaving.addEventListener("abort", () => this.#stop());
    this.#changed(0);
  }

  #stop() {
    clearTimeout(this.#timer);
    this.#work.abort();
    this.#work = new AbortController();
  }

  #setState(state, ...status) {
    this.element.dataset.state = state;
    this.#body.inert = state === "stale";
    if (status.length || state !== "solving") fill(this.#status, status);
  }

  #changed(pause, isForced) {
    const session = this.#session, meant = meaning(session.graph);
    if (meant === this.#meant && !isForced) return;
    this.#meant = meant;
    this.#stop();
    session.setFindings();
    if (session.marks.some(({ level }) => level !== "hint")) return this.#listMistakes();
    if (session.kind.isBlank(session.graph)) {
      this.#solution = session.view.held = null;
      fill(this.#footer);
      fill(this.#body, html("p", { class: "empty" }, t("The results appear here as you draw.")));
      return this.#setState("blank");
    }
    this.#setState("solving", null);
    this.#timer = setTimeout(() => this.#attempt(() => this.#solve()), pause);
  }

  /** `changes` replace keys of the model, for this request only. */
  #ask = async (query, changes) => {
    const { kind } = this.#session, bar = this.#progress.element;
    const onProgress = (progress) => {
      if (!bar.isConnected) this.#status.prepend(bar);
      this.#progress.update(progress);
    };
    const { result, seconds } = await askSolver(kind, { ...this.#asked, ...changes }, query, { onProgress, signal: this.#work.signal })
      .finally(() => bar.remove());
    this.#seconds += seconds;
    return result;
  };

  async #solve() {
    const session = this.#session, { kind, view } = session, model = session.document();
    // Automatic times follow the rates. If they moved with each edit, a worse design could show a better figure.
    const isAutomatic = kind.hasTimes && !model.times;
    if (!isAutomatic) view.held = null;
    [this.#asked, this.#seconds] = [view.held ? { ...model, times: view.held.times } : model, 0];
    const solution = (this.#solution = { ...(await kind.solve(this.#ask, session.graph)), meant: this.#meant });
    if (isAutomatic) view.held ??= { times: solution.result.times, meant: this.#meant };
    session.shares = solution.shares ?? [];
    session.setFindings(solution.mistakes, solution.blamed);
    if (!session.baseline && session.isAsOpened) this.#pin();
    await this.#show();
  }

  async #attempt(work) {
    const { signal } = this.#work;
    try {
      await work();
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) throw error;
      if (error.code !== "invalid_model") return this.#offerRetry(explain(error));
      const session = this.#session;
      session.setFindings([{ ...session.kind.locate(session.graph, error.place), message: error.message, place: error.place, level: "error", lang: "en" }]);
      this.#listMistakes();
    }
  }

  async #show() {
    const session = this.#session, solution = this.#solution, turn = ++this.#shown;
    if (solution?.meant !== this.#meant) return;
    const [, , build] = session.kind.tabs().find(([key]) => key === (session.view.tab ?? "summary"));
    const content = await build(solution, session, this.#ask);
    if (turn !== this.#shown || solution.meant !== this.#meant) return;
    const focused = this.#body.contains(document.activeElement) && document.activeElement.id;
    // What plays no part is marked on the drawing and listed already.
    const isMarked = (notice) => solution.result.unused?.some(({ message }) => notice.endsWith(message.slice(1)));
    const notices = solution.result.notices.filter((notice) => !isMarked(notice)).map((notice) => Object.assign(note(notice), { lang: "en" }));
    fill(this.#body, notices, content);
    if (session.marks.length) this.#listMistakes("solved");
    else this.#setState("solved");
    if (focused) document.getElementById(focused)?.focus();
    const isBaseline = solution.hasOwnBaseline || session.baseline?.meant === solution.meant;
    fill(this.#footer,
      html("span", { class: "grow" }, t("Solved in {seconds} s", { seconds: figure(this.#seconds, 2) })),
      session.view.held && session.view.held.meant !== solution.meant && button(t("Refit the times"), () => this.#refit(), {
        class: "plain small", title: t("Automatic times stay the same while you edit, so that figures can be compared"),
      }),
      !isBaseline && button(t("Compare from here"), () => (this.#pin(), this.#show()), {
        class: "plain small", title: t("Show later changes beside these figures"),
      }));
  }

  #pin() {
    const { figures, curve, meant } = this.#solution;
    this.#session.baseline = { figures, curve, meant };
  }

  #refit() {
    this.#session.view.held = null;
    this.#changed(0, true);
  }

  #cancel() {
    this.#stop();
    this.#offerRetry(t("Cancelled."));
  }

  #offerRetry(message) {
    const retry = button(t("Solve"), () => this.#changed(0, true), { symbol: "refresh" });
    if (!this.#solution) fill(this.#body);
    this.#setState("stale", html("div", { class: "stopped" }, html("p", { class: "grow" }, message), retry));
  }

  #listMistakes(state = "stale") {
    const session = this.#session, mistakes = session.marks, titles = session.titles();
    const entry = ({ id, field, message, level, lang, place }) => html("li", { class: level }, html(
      "button", { type: "button", class: "plain", onclick: () => session.reveal(id, field) },
      icon("alert"), html("span", {}, html("strong", {}, titles.get(id) ?? (place || t("Model"))), " ", html("span", { lang }, message)),
    ));
    const rest = mistakes.length - MOST_MISTAKES;
    if (!this.#solution) fill(this.#body);
    this.#setState(state, html("ul", { class: "mistakes" }, mistakes.slice(0, MOST_MISTAKES).map(entry),
      rest > 0 && html("li", { class: "footnote" }, t("And {rest} more.", { rest }))));
  }
}
