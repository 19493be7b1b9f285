// Records of failures.
import { fill, html } from "../../common/dom.js";
import { checkField, choiceField, numberField, textField, timesField } from "../../editor/fields.js";
import { t } from "../../language/index.js";
import { table } from "../../results/cards.js";
import { assign, emptyGraph, isMapping, own } from "../graph.js";
import { RULES, checkValues } from "../mistakes.js";
import { viewed } from "../viewed.js";
import * as results from "./results.js";

/** The record as it was read: a heading and a list for each column. */
function columnsOf(record) {
  const listAt = (key) => (Array.isArray(record[key]) ? record[key] : null);
  const numbered = (list) => list.map((_, at) => at + 1);
  const [times, intervals, counts] = ["failure_times", "intervals", "counts"].map(listAt);
  if (times) return [[t("Failure"), numbered(times)], [t("Time"), times]];
  if (intervals) return [[t("Failure"), numbered(intervals)], [t("Time since the one before"), intervals]];
  if (counts) return [[t("End of the period"), listAt("period_ends") ?? numbered(counts)], [t("Failures"), counts]];
  const rows = (listAt("stages") ?? listAt("error_types") ?? []).filter(isMapping);
  return [...new Set(rows.flatMap(Object.keys))].map((key) => [key, rows.map((row) => row[key])]);
}

function view(session) {
  const element = html("div", { class: "sheet record", tabindex: 0 });
  const show = () => {
    const columns = columnsOf(session.graph.settings);
    const rows = columns[0]?.[1].map((_, at) => columns.map(([, values]) => values[at])) ?? [];
    fill(element, table(t("The record as it was read"), columns.map(([heading]) => heading), rows));
  };
  session.on("change", show);
  show();
  return { element };
}

function inspect({ settings }) {
  if ("error_types" in settings) return { fields: [numberField(t("Runs"), settings, "runs"), numberField(t("Clean runs"), settings, "clean_runs")] };
  const models = Object.entries(results.modelNames()).filter(([key]) => key !== "corcoran" && (key !== "shooman" || "stages" in settings));
  return { fields: [
    numberField(t("Target failure rate"), settings, "target_failure_rate", { placeholder: t("none") }),
    ("failure_times" in settings || "intervals" in settings) && numberField(t("End of testing"), settings, "end"),
    { ...timesField(settings), label: t("Times ahead") },
    textField(t("Unit of time"), "unit", settings.unit, (text) => assign(settings, "unit", text.trim())),
    choiceField(t("Model"), "model", [["", t("Automatic")], ...models], settings.model ?? "", (model) => assign(settings, "model", model)),
    checkField(t("Fit even without growth"), settings, "force"),
  ] };
}

/** An earlier release saved these three choices in `layout`. */
function read({ layout, ...record }) {
  for (const key of ["model", "times", "force"]) assign(record, key, record[key] ?? own(layout, key));
  return emptyGraph("growth", record);
}

function settingsBesideTable(record, { model }) {
  const isTimed = !("error_types" in record), hasStages = "stages" in record;
  return {
    target_failure_rate: isTimed, times: isTimed, unit: isTimed, force: isTimed, model: isTimed && (model !== "shooman" || hasStages),
    end: "failure_times" in record || "intervals" in record, statements: hasStages, runs: !isTimed,
  };
}

export const growth = {
  ...viewed("growth"),
  check: ({ settings }) => checkValues(null, settings, { target_failure_rate: RULES.positive, end: RULES.positive, times: RULES.times }),
  read, settingsBesideTable,
  inspect, view,
  solve: results.solve,
  tabs: results.tabs,
  words: () => ({ title: t("Record of failures"), whole: t("Record of failures") }),
};
