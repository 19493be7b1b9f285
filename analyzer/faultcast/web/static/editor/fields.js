// Descriptions of the inspector's fields. `field` is the name that mistakes refer to, and `set` edits the graph.
import { figure, parseList, parseNumber, typed } from "../common/numbers.js";
import { assign, isMapping, named } from "../kinds/graph.js";
import { t } from "../language/index.js";

/** Text is taken when the field is left; `refuse` may give a reason not to take it, and `insist` a label for taking it anyway. */
export const textField = (label, field, value, set, options) => ({ label, field, value: String(value ?? ""), set, ...options });

/** A number is taken at every key, right or wrong, so that the results follow the typing. */
export function numberField(label, data, key, { field, prefix = "", parse = parseNumber, after, value = data[key], placeholder, ...options } = {}) {
  return {
    label,
    field: field ?? prefix + key,
    value: isMapping(value) ? JSON.stringify(value) : typed(value),
    placeholder: placeholder === undefined ? null : figure(placeholder),
    isLive: true,
    set: (text) => (assign(data, key, parse(text)), after?.()),
    ...options,
  };
}

export const checkField = (label, data, key) => ({
  label, field: key, isChecked: Boolean(data[key]), set: (isOn) => assign(data, key, isOn || undefined),
});

export const choiceField = (label, field, choices, value, set) => ({ label, field, choices, value, set });

export function nameField(graph, node, renamed, refuse) {
  const set = (text) => {
    const old = node.name;
    node.name = text.trim();
    renamed?.(old, node.name);
  };
  const check = (text) => {
    if (!text.trim()) return t("Give it a name.");
    return (named(graph, text.trim()) ?? node) !== node ? t("This name is taken.") : refuse?.(text);
  };
  return textField(t("Name"), "name", node.name, set, { refuse: check });
}

export function timesField(settings, placeholder = t("automatic")) {
  const set = (text) => {
    const times = parseList(text);
    assign(settings, "times", times.length ? times : undefined);
  };
  const value = [settings.times ?? []].flat().map(typed).join(" ");
  return textField(t("Times to report"), "times", value, set, { placeholder });
}
