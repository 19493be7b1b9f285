// Fault trees in Open-PSA. The model is the file's own `text`, with the `top` gate and the `times` chosen for it.
import { numberField, textField, timesField } from "../../editor/fields.js";
import { t } from "../../language/index.js";
import { assign } from "../graph.js";
import { RULES, checkValues } from "../mistakes.js";
import { timesQuery, viewed } from "../viewed.js";
import * as results from "./results.js";
import { view } from "./view.js";

const inspect = ({ settings }) => ({
  fields: [
    timesField(settings, "8760"),
    textField(t("Top gate"), "top", settings.top, (text) => assign(settings, "top", text.trim()), {
      placeholder: t("automatic"), suggestions: [...settings.text.matchAll(/<define-gate\s+name="([^"]*)"/g)].map(([, name]) => name),
    }),
    numberField(t("Most events in a cut set"), settings, "max_order", { placeholder: t("automatic") }),
  ],
});

export const tree = {
  ...viewed("tree"),
  check: ({ settings }) => checkValues(null, settings, { times: RULES.times, max_order: RULES.whole }),
  request: ({ text, top, times, max_order }) => ({ body: text, query: { top, max_order, at: timesQuery(times) } }),
  // A browser saves text as UTF-8, whatever the file once declared.
  file: ({ text }) => ({ format: "XML", type: "application/xml", text: text.replace(/^(<\?xml[^>]*encoding=["'])[^"']*/, "$1UTF-8") }),
  carryOver: ({ settings: { name, times, max_order } }, graph) => ({ ...graph, settings: { name, times, max_order, ...graph.settings } }),
  inspect, view,
  solve: results.solve,
  tabs: results.tabs,
  words: () => ({ title: t("Fault tree"), format: t("Open-PSA XML, as faultcast solve reads it.") }),
};
