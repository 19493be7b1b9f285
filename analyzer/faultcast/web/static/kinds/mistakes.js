// Checks that need no solver, so that all of them show at once and in the user's language.
// A mistake is `{id, field, message, level}`. An "error" or a "gap" stops the solving; a "hint" does not.
// An "aside" is no fault, and shows only beside its field.
import { fromFile, isNumber } from "../common/numbers.js";
import { t } from "../language/index.js";

export const RULES = {
  rate: (value) => !(isNumber(value) && value >= 0) && t("Give a number from 0 up, such as 0.005 or 1e-6."),
  positive: (value) => !(isNumber(value) && value > 0) && t("Give a number above 0."),
  chance: (value) => !(isNumber(value) && value > 0 && value <= 1) && t("Give a probability above 0 and at most 1."),
  share: (value) => !(isNumber(value) && value >= 0 && value <= 1) && t("Give a probability from 0 to 1."),
  whole: (value) => !(Number.isInteger(value) && value >= 1) && t("Give a whole number from 1 up."),
  repairs: (value) =>
    !(Number.isInteger(value) ? value >= 0 : /^(unlimited|inf|infinite|infinity|∞)$/i.test(value)) &&
    t("Give a whole number, or ∞ for no limit."),
  times(values) {
    const wrong = Array.isArray(values) ? values.filter((value) => RULES.rate(fromFile(value))) : [null];
    if (/^\d+[, ]\d[\d, ]*$/.test(wrong[0])) {
      return t("“{text}” can be read in two ways. Write numbers like 8760 or 0.5, with spaces between them.", { text: wrong[0] });
    }
    return wrong.length > 0 && t("Give numbers from 0 up, with spaces between them.");
  },
};

/** `rules` maps a key of `data` to its rule. Keys that are not given are fine. */
export function checkValues(id, data, rules, prefix = "") {
  return Object.entries(rules).flatMap(([key, rule]) => {
    const message = data?.[key] !== undefined && data[key] !== null && rule(data[key]);
    return message ? [{ id, field: prefix + key, message, level: "error" }] : [];
  });
}

export const gap = (id, message) => ({ id, message, level: "gap" });
export const hint = (id, message, field) => ({ id, field, message, level: "hint" });
/** For an element that plays no part at all: the results would be the same without it. */
export const idle = (id, message) => ({ ...hint(id, message), isIdle: true });

/** A slip in a name makes a second thing, so names that differ only in case or spacing are pointed out. */
export function lookalikes(elements, nameOf = ({ name }) => name) {
  const folded = (element) => nameOf(element).normalize("NFKC").toLowerCase().replace(/\s+|[.,;]+$/g, "");
  return [...Map.groupBy(elements, folded).values()].flatMap(([first, ...others]) => others
    .filter((other) => nameOf(other) !== nameOf(first))
    .map((other) => hint(other.id, t("“{a}” and “{b}” count as two. If they are one, spell them one way.", { a: nameOf(first), b: nameOf(other) }), "name")));
}

/** Splits a solver's place, such as `edges[3].probability`. */
export function splitPlace(place) {
  const [, key, index, rest] = place.match(/^([^.[]*)(?:\[(\d+)\])?\.?(.*)$/s);
  return { key, index: Number(index), rest };
}
