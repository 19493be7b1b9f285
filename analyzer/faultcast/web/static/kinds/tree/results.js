// What a solved fault tree shows.
import { count, figure, percent } from "../../common/numbers.js";
import { t } from "../../language/index.js";
import { headlines, note, table } from "../../results/cards.js";
import { LISTED, aboutCriticality, cutSetTable } from "../../results/cut-sets.js";

export async function solve(ask) {
  const result = await ask({ cut_sets: LISTED });
  const figures = [
    { key: `top ${result.top} ${result.mission_time}`, value: result.probability, lowerIsBetter: true },
    { key: `cut sets ${result.top}`, value: result.cut_set_count, format: count, lowerIsBetter: true },
    { key: `single ${result.top}`, value: result.cut_sets_by_order[0] ?? 0, format: count, lowerIsBetter: true },
  ];
  return { result, figures };
}

function summary({ result, figures }, session) {
  const when = { time: figure(result.mission_time) };
  const rows = result.importance.map((event) => [
    event.name, event.probability, event.criticality, event.birnbaum, event.achievement_worth ?? "∞", event.reduction_worth ?? "∞",
  ]);
  const columns = [t("Event"), t("Probability"), t("Criticality"), t("Birnbaum importance"), t("Risk achievement"), t("Risk reduction")];
  const short = (value) => figure(value, 3);
  return [
    headlines(figures, [t("Probability at {time}", when), t("Minimal cut sets"), t("Single events that suffice")], session.baseline),
    table(t("The events that matter most"), columns, rows, {
      formats: [null, short, percent, short, short, short],
      pick: (name) => session.emit("point", { names: [name] }),
      footnote: aboutCriticality(),
    }),
    result.times.length > 1 && table(t("At the chosen times"), [t("Time"), t("Probability")], result.times.map((time, at) => [time, result.probabilities[at]])),
  ];
}

function cutSets({ result }, session, ask) {
  if (!result.cut_set_count) return [note(t("No set of events brings about the top event."))];
  const sizes = result.cut_sets_by_order.map((sets, at) => [at + 1, sets]).filter(([, sets]) => sets);
  return [
    cutSetTable(t("Events"), result, (most) => ask({ cut_sets: most }), (members) => session.emit("point", { names: members.split(" · ") })),
    table(t("Cut sets by size"), [t("Events"), t("Minimal cut sets")], sizes, { formats: [count, count] }),
  ];
}

export const tabs = () => [["summary", t("Summary"), summary], ["cuts", t("Cut sets"), cutSets]];
