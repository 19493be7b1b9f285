// The fields and actions of the selected element, or of the whole model.
import { button, fill, html, iconButton, setAttributes } from "../common/dom.js";
import { isEdge } from "../kinds/graph.js";
import { t } from "../language/index.js";

export class Inspector {
  element = html("section", { class: "inspector", "aria-label": t("Properties") });
  #session; #canvas; #commands;
  #fields = new Map();
  #title = html("h2");
  #general = html("p", { class: "mistake" });

  constructor(session, canvas, commands) {
    [this.#session, this.#canvas, this.#commands] = [session, canvas, commands];
    session.on("select", () => this.render());
    session.on("change", ({ source }) => (source === "inspector" ? this.#refresh() : this.render()));
    session.on("mistakes", () => this.#mark());
    session.on("reveal", ({ field }) => {
      if (field === null) return;
      const { input } = this.#fields.get(field) ?? this.#fields.values().next().value ?? {};
      input?.focus();
      input?.select?.();
    });
    this.element.addEventListener("keydown", (event) => {
      const isDone = event.key === "Escape" || (event.key === "Enter" && event.target.matches("input"));
      if (isDone) (canvas.groupOf(session.selected) ?? canvas.element).focus({ preventScroll: true });
    });
  }

  #describe() {
    const { kind, graph, element, view } = this.#session;
    const { fields, actions = [] } = kind.inspect(graph, element, view);
    return { fields: fields.filter(Boolean), actions: actions.filter(Boolean) };
  }

  render() {
    const session = this.#session, commands = this.#commands, { element, kind } = session;
    const { fields, actions } = this.#describe();
    const focused = this.element.contains(document.activeElement) && document.activeElement.dataset.key;
    // A field that is removed while it has the focus must not report a last change.
    for (const { input } of this.#fields.values()) input.onchange = null;
    this.#fields.clear();
    const act = ({ label, symbol, title, arranges, run }) =>
      button(label, () => (arranges ? commands.arrange(run) : session.change(run)), { symbol, title, class: "plain small", "data-key": label });
    const description = !element && session.graph.settings.description;
    const canConnect = element && !isEdge(element) && kind.connect;
    const canRemove = element && !kind.isFixed?.(session.graph, element.id);
    fill(
      this.element,
      html("header", {}, this.#title, actions.map(act),
        canConnect && button(t("Connect"), () => commands.startConnecting(), { symbol: "link", class: "plain small" }),
        canRemove && iconButton("trash", t("Delete"), () => commands.remove(), "Delete")),
      html("div", { class: "fields" }, this.#general, fields.map((field) => (field.pair ? this.#pair(field) : this.#field(field))),
        typeof description === "string" && html("p", { class: "footnote" }, description)),
    );
    this.#mark();
    if (focused) [...this.element.querySelectorAll("[data-key]")].find((each) => each.dataset.key === focused)?.focus();
  }

  /** One field's change may alter another, as a mean time does its rate. */
  #refresh() {
    for (const { field, value, placeholder } of this.#describe().fields.flatMap((each) => each.pair ?? each)) {
      const { input } = this.#fields.get(field) ?? {};
      if (input?.type !== "text") continue;
      setAttributes(input, { placeholder });
      if (input !== document.activeElement) input.value = input.defaultValue = value;
    }
  }

  #pair({ pair, remove }) {
    return html("div", { class: "pair" }, pair.map((field) => this.#field(field)),
      remove && iconButton("close", t("Remove this rate"), () => this.#session.change(remove)));
  }

  #field({ label, field, value, set, refuse, insist, arranges, changesFields, isLive, isChecked, choices, placeholder, suggestions, wide, title }) {
    const session = this.#session, id = `field-${this.#fields.size}`;
    const isBox = isChecked !== undefined;
    const input = choices
      ? html("select", {}, choices.map(([key, text]) => html("option", { value: key, selected: key === value }, text)))
      : html("input", isBox ? { type: "checkbox", checked: isChecked } : {
        type: "text", value, placeholder, title: value.length > 16 && value, autocomplete: "off", spellcheck: "false", list: suggestions && `${id}-list`,
        "data-commits": !isLive && "late",
      });
    setAttributes(input, { id, "data-key": field, "aria-describedby": `${id}-mistake` });
    const entry = { input, message: html("small", { class: "mistake", id: `${id}-mistake` }) };
    const anyway = insist && button(insist.label, () => session.change(() => void set(input.value)), { class: "small", hidden: true });
    input[isLive ? "oninput" : "onchange"] = () => {
      if (arranges) return this.#commands.arrange(() => set(input.value));
      entry.refused = refuse?.(input.value);
      if (anyway) anyway.hidden = !insist.isOpen(input.value);
      if (!entry.refused) {
        if (input.type === "text" && !isLive) input.defaultValue = input.value;
        const source = changesFields ? undefined : "inspector";
        session.change(() => void set(isBox ? input.checked : input.value), { source, merge: isLive && `${session.selected} ${field}` });
      }
      this.#mark();
    };
    this.#fields.set(field, entry);
    return html("div", { class: `field${isBox ? " box" : ""}${wide ? " wide" : ""}` }, html("label", { for: id, title }, label), input, entry.message, anyway,
      suggestions && html("datalist", { id: `${id}-list` }, suggestions.slice(0, 100).map((option) => html("option", { value: option }))));
  }

  #mark() {
    const session = this.#session;
    const own = session.mistakes.filter(({ id }) => id === session.selected);
    fill(this.#title, this.#canvas.parts.get(session.selected)?.title ?? session.kind.words().whole ?? t("Model"));
    for (const [field, { input, message, refused }] of this.#fields) {
      const mistake = refused ? { message: refused, level: "error" } : own.find((each) => each.field === field);
      setAttributes(fill(message, mistake?.message), { class: `mistake ${mistake?.level ?? ""}` });
      input.ariaInvalid = String(mistake?.level === "error");
    }
    const general = own.find(({ field }) => !this.#fields.has(field));
    setAttributes(fill(this.#general, general?.message), { class: `mistake ${general?.level ?? ""}`, lang: general?.lang });
  }
}
