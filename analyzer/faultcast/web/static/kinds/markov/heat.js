// The colour of a state: its share of the failures.
import { html } from "../../common/dom.js";
import { percent } from "../../common/numbers.js";
import { t } from "../../language/index.js";

const STEPS = [0.01, 0.05];

/** `shares` come largest first. Only the first gets the strongest colour. */
export const heatOf = (shares) => new Map(shares.map(({ name, share }, at) => [name, at ? STEPS.filter((step) => share >= step).length : 3]));

export function legend() {
  const labels = [`< ${percent(STEPS[0])}`, ...STEPS.map((step) => `≥ ${percent(step)}`), t("the largest")];
  return [t("Share of failures"), labels.map((label, heat) => html("span", { class: `heat-${heat}` }, label))];
}
