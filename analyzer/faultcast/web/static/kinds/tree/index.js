// Fault trees in Open-PSA. The model is the file's own `text`, with the `top` gate and the `times` chosen for it.
import { parseNumber, typed } from "../../common/numbers.js";
import { numberField, textField, timesField } from "../../editor/fields.js";
import { t } from "../../language/index.js";
import { assign } from "../graph.js";
import { RULES, checkValues } from "../mistakes.js";
import { viewed } from "../viewed.js";
import { eventValues, gateNames, withChoices } from "./open-psa.js";
import * as results from "./results.js";
import { view } from "./view.js";

/** The fields of the event that was last clicked. A number takes the place of whatever gave the value before. */
function eventFields(settings, event) {
  const field = (label, key, rule) => {
    const { value, parameter, withValue } = eventValues(settings.text, event)[key] || {};
    const set = (text) => (settings.text = eventValues(settings.text, event)[key].withValue(parseNumber(text)));
    return withValue && textField(label, key, typed(value), set, {
      placeholder: value === undefined && (parameter ?? t("a formula")), refuse: (text) => rule(parseNumber(text)), changesFields: true,
    });
  };
  return [field(t("Failure rate of {event}", { event }), "rate", RULES.rate), field(t("Probability of {event}", { event }), "probability", RULES.share)];
}

const inspect = ({ settings }, _, { event }) => ({
  fields: [
    ...(event ? eventFields(settings, event) : []),
    timesField(settings, "8760"),
    textField(t("Top gate"), "top", settings.top, (text) => assign(settings, "top", text.trim()), {
      placeholder: t("automatic"), suggestions: gateNames(settings.text),
    }),
    numberField(t("Most events in a cut set"), settings, "max_order", { placeholder: t("automatic") }),
  ],
});

export const tree = {
  ...viewed("tree"),
  check: ({ settings }) => checkValues(null, settings, { times: RULES.times, max_order: RULES.whole }),
  // With semicolons between the times, no comma can be misread.
  request: ({ text, top, times, max_order }) => ({ body: text, query: { top, max_order, at: times && `${times.join(";")};` } }),
  // A browser saves text as UTF-8, whatever the file once declared.
  file: ({ text, ...choices }) => ({
    format: "XML", type: "application/xml", text: withChoices(text.replace(/^(<\?xml[^>]*encoding=["'])[^"']*/, "$1UTF-8"), choices),
  }),
  withChoices,
  inspect, view,
  solve: results.solve,
  tabs: results.tabs,
  words: () => ({ title: t("Fault tree"), format: t("Open-PSA XML, as faultcast solve reads it.") }),
};
