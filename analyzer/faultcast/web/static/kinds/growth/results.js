// What a record of failures says about reliability.
import { html, icon } from "../../common/dom.js";
import { chance, figure } from "../../common/numbers.js";
import { t } from "../../language/index.js";
import { headlines, note, table } from "../../results/cards.js";
import { chart } from "../../results/chart.js";

export const modelNames = () => ({
  "jelinski-moranda": t("Jelinski–Moranda"), "goel-okumoto": t("Goel–Okumoto"), "musa-okumoto": t("Musa–Okumoto"),
  "s-shaped": t("S-shaped"), shooman: t("Shooman"), corcoran: t("Corcoran"),
});

const nameOf = (model) => modelNames()[model] ?? model;
const short = (value) => figure(value, 4);

/** A fitted model without a count of defects is one in which they never run out. */
const isEndless = (fit) => Boolean(fit.failure_rate) && !fit.defects_left;

const estimates = (result) => [
  ["defects_left", t("Defects left"), isEndless(result) ? { value: t("no limit"), low: null, high: null } : result.defects_left],
  ["failure_rate", t("Failure rate now"), result.failure_rate], ["time_to_target", t("Time to the target"), result.time_to_target],
].filter(([, , estimate]) => estimate);

export async function solve(ask) {
  const result = await ask({});
  const figures = result.reliability === null
    ? estimates(result).map(([key, , estimate]) => ({ key, ...estimate, lowerIsBetter: true, format: short }))
    : [{ key: "reliability", value: result.reliability, rest: result.unreliability }];
  return { result, figures };
}

function curves({ series, model, unit }, title, key) {
  const [observed, fitted] = ["observed", model].map((name) => series.find((each) => each.model === name));
  const line = (each, label, className) => ({ label, times: each.times, values: each[key], className });
  if (!observed) return null;
  const seen = line(observed, t("Observed"), "third");
  return fitted ? chart(title, [line(fitted, nameOf(model))], { unit, beside: [seen] }) : chart(title, [seen], { unit });
}

function summary({ result, figures }, session) {
  const labels = result.reliability === null ? estimates(result).map(([, label]) => label) : [t("Reliability of one run")];
  const ranges = estimates(result).filter(([, , { low, high }]) => low !== null || high !== null)
    .map(([, label, { value, low, high }]) => [label, value, low, high]);
  const forecast = result.forecast.map((each) => [each.time, each.reliability, each.failures, each.failure_rate]);
  return [
    html("div", { class: `verdict ${result.growth === false ? "bad" : "good"}` }, icon(result.growth === false ? "alert" : "check"),
      html("div", {}, result.growth !== null && html("h3", {}, result.growth ? t("Reliability is growing") : t("No growth")),
        result.verdict !== "Reliability is growing." && html("p", { lang: "en" }, result.verdict),
        result.model && html("small", {}, `${t("Model")}: ${nameOf(result.model)}`))),
    figures.length > 0 && headlines(figures, labels, session.baseline),
    isEndless(result) && note(t("In the {model} model, defects never run out, so it cannot count those left. The Models tab has the other models’ counts.", {
      model: nameOf(result.model),
    })),
    curves(result, t("Failures so far"), "failures"),
    ranges.length > 0 && table(t("How sure the figures are"), ["", t("Estimate"), t("95% from"), t("95% to")], ranges, { formats: [null, short, short, short] }),
    curves(result, t("Failure rate"), "failure_rate"),
    forecast.length > 0 && table(t("After the end of the record"), [t("Time"), t("Reliability"), t("Failures"), t("Failure rate")], forecast, {
      formats: [null, (value) => chance(value), short, short],
    }),
  ];
}

function models({ result: { fits, trend } }) {
  if (!fits.length) return [note(t("No growth model was fitted."))];
  const rows = [
    ...fits.map((fit) => [nameOf(fit.model), fit.aic, isEndless(fit) ? t("no limit") : fit.defects_left.value, fit.failure_rate.value]),
    [t("Constant rate"), trend.constant_rate_aic, null, trend.constant_rate],
  ];
  return [table(t("Models"), [t("Model"), "AIC", t("Defects left"), t("Failure rate now")], rows, {
    formats: [null, short, short, short], footnote: t("The lowest AIC fits best. Models within 2 of each other fit about equally well."),
  })];
}

export const tabs = () => [["summary", t("Summary"), summary], ["models", t("Models"), models]];
