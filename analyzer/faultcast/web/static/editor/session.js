// One open model: its graph, what is selected, its mistakes, and the way back.
import { thisTab } from "../common/storage.js";
import { find } from "../kinds/graph.js";
import { KINDS, writeModel } from "../kinds/index.js";

const MOST_STEPS = 200;
const MOST_KEPT_CHARACTERS = 1_000_000;

/** Events: "change" (with its `source`), "replace", "select", "mistakes" and "reveal". */
export class Session {
  selected = null;
  /** True while the selection is only a node just added, so that a click on the paper adds another. */
  isFresh = false;
  baseline = null;
  /** The ids of the elements that the latest result blames. */
  blamed = [];
  /** Where the latest result puts the failures: `{name, share}`, the largest first. */
  shares = [];
  view = {};
  #listeners = [];
  #past = [];
  #future = [];
  #text; #merging; #checked; #opened;
  #found = [];

  constructor(graph) {
    this.graph = graph;
    this.#text = JSON.stringify(graph);
    this.#opened = this.kind.isBlank(graph) ? null : this.#text;
    this.#checked = this.kind.check(graph);
  }

  get kind() { return KINDS[this.graph.kind]; }
  get element() { return find(this.graph, this.selected); }
  get mistakes() { return [...this.#found, ...this.#checked]; }
  /** The mistakes that are marked on the drawing and listed above the results. */
  get marks() { return this.mistakes.filter(({ level }) => level !== "aside"); }
  get canUndo() { return this.#past.length > 0; }
  get canRedo() { return this.#future.length > 0; }
  get isAsOpened() { return this.#text === this.#opened; }

  document() { return writeModel(this.graph); }
  titles() { return new Map(this.kind.draw(this.graph).map((part) => [part.id, part.title])); }

  on(name, listener) { this.#listeners.push([name, listener]); }

  emit(name, detail = {}) {
    for (const [wanted, listener] of this.#listeners) if (wanted === name) listener(detail);
  }

  /** An element that `edit` returns gets selected. Changes in a row with the same `merge` are undone as one. */
  change(edit, { source, merge } = {}) {
    const made = edit(this.graph);
    const text = JSON.stringify(this.graph);
    if (text !== this.#text) {
      if (!merge || merge !== this.#merging) this.#past = [...this.#past.slice(1 - MOST_STEPS), this.#text];
      [this.#future, this.#merging] = [[], merge];
      this.#settle(text, source);
    }
    if (made?.id) this.select(made.id);
    return made;
  }

  /** `notices` tell how the model's file was read, and `again` reads it another way. */
  noteReading({ notices = [], again }) {
    [this.view.notices, this.readAgain] = [notices, again];
  }

  replace(graph, reading) {
    this.selected = null;
    this.noteReading(reading);
    this.change(() => void (this.graph = graph));
    this.emit("replace");
  }

  undo() { this.#travel(this.#past, this.#future); }
  redo() { this.#travel(this.#future, this.#past); }

  #travel(from, to) {
    if (!from.length) return;
    to.push(this.#text);
    const text = from.pop();
    [this.graph, this.#merging] = [JSON.parse(text), null];
    this.#settle(text, "history");
  }

  #settle(text, source) {
    this.#text = text;
    if (!this.element && !this.kind.isFixed?.(this.graph, this.selected)) this.selected = null;
    this.#checked = this.kind.check(this.graph);
    this.emit("change", { source });
    this.emit("mistakes");
  }

  select(id) {
    this.isFresh = false;
    if (id === this.selected) return;
    [this.selected, this.#merging] = [id, null];
    this.emit("select");
  }

  /** Brings an element into view, with the cursor in one of its fields unless `field` is null. */
  reveal(id, field) {
    this.select(id);
    this.emit("reveal", { field });
  }

  /** What only the solver can tell: the mistakes that no check of ours foresaw, and the elements to blame. */
  setFindings(mistakes = [], blamed = []) {
    const isNew = (found) => found.level === "error" || !this.#checked.some((own) => own.id === found.id && own.isIdle);
    [this.#found, this.blamed] = [mistakes.filter(isNew), blamed];
    this.emit("mistakes");
  }

  /** Keeps the undo history, the baseline and the view for this tab, across a reload. */
  remember(key) {
    const steps = Math.floor(MOST_KEPT_CHARACTERS / 2 / this.#text.length);
    const recent = (texts) => (steps ? texts.slice(-steps) : []);
    const kept = {
      text: this.#text, past: recent(this.#past), future: recent(this.#future), baseline: this.baseline, view: this.view,
    };
    if (thisTab.set(`session.${key}`, kept)) return;
    thisTab.keys("session.").forEach(thisTab.remove);
    thisTab.set(`session.${key}`, kept);
  }

  recall(key, document) {
    const kept = thisTab.get(`session.${key}`);
    const graph = kept && JSON.parse(kept.text);
    if (!graph || JSON.stringify(writeModel(graph)) !== JSON.stringify(document)) return;
    Object.assign(this, { graph, baseline: kept.baseline, view: kept.view });
    [this.#text, this.#past, this.#future] = [kept.text, kept.past, kept.future];
    this.#opened &&= kept.past.length ? null : kept.text;
    this.#checked = this.kind.check(graph);
  }
}
