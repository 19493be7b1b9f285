// What a solved fault tree shows.
import { count, figure, percent } from "../../common/numbers.js";
import { t } from "../../language/index.js";
import { headlines, note, table } from "../../results/cards.js";
import { LISTED, aboutCriticality, atTimes, cutSetTable } from "../../results/cut-sets.js";
import { editEvent } from "./view.js";

export async function solve(ask) {
  const result = await ask({ cut_sets: LISTED });
  if (result.sequences) return { result, figures: [] };
  const figures = [
    { key: `top ${result.top} ${result.mission_time}`, value: result.probability, lowerIsBetter: true },
    { key: `cut sets ${result.top} ${result.max_order}`, value: result.cut_set_count, format: count, lowerIsBetter: true },
    { key: `single ${result.top}`, value: result.cut_sets_by_order[0] ?? 0, format: count, lowerIsBetter: true },
  ];
  return { result, figures };
}

const nameOf = ({ initiating_event: start, name, phase }) => `${start ? `${start} → ` : ""}${name}${phase ? ` (${phase})` : ""}`;

/** The sequences of the event trees, and the top gates beside them. */
function study(result, session) {
  const choose = (top) => session.change(({ settings }) => void (settings.top = result.tops.find((each) => nameOf(each) === top).name));
  const listed = (title, outcomes, pick) => {
    const hasSpread = outcomes.some(({ uncertainty }) => uncertainty);
    const rows = outcomes.map((each) => [nameOf(each), ...each.probabilities, ...(hasSpread ? [each.uncertainty?.low, each.uncertainty?.high] : [])]);
    const columns = [t("Name"), ...atTimes(result.times), ...(hasSpread ? [t("5th percentile"), t("95th percentile")] : [])];
    return rows.length > 0 && table(title, columns, rows, { pick });
  };
  return [listed(t("The probability of each sequence"), result.sequences), listed(t("The probability of each top gate"), result.tops, choose)];
}

const cutSetLabel = ({ max_order: most }) => (most ? t("Minimal cut sets up to order {most}", { most }) : t("Minimal cut sets"));

const spread = ({ mean, low, high, trials }) => note(t("Over {trials} random trials, the mean is {mean}, and nine in ten lie between {low} and {high}.", {
  trials: count(trials), mean: figure(mean, 3), low: figure(low, 3), high: figure(high, 3),
}));

function summary({ result, figures }, session) {
  if (result.sequences) return study(result, session);
  const when = { gate: result.top, time: figure(result.mission_time) };
  const rows = result.importance.map((event) => [
    event.name, event.probability, event.criticality, event.birnbaum, event.achievement_worth ?? "∞", event.reduction_worth ?? "∞",
  ]);
  const columns = [t("Event"), t("Probability"), t("Criticality"), t("Birnbaum"), t("RAW"), t("RRW")];
  const short = (value) => figure(value, 3);
  return [
    headlines(figures, [t("Probability of {gate} at {time}", when), cutSetLabel(result), t("Single events that suffice")], session.baseline),
    result.uncertainty && spread(result.uncertainty),
    table(t("The events that matter most"), columns, rows, {
      formats: [null, short, percent, short, short, short],
      pick: (name) => editEvent(session, name),
      footnote: `${aboutCriticality()} ${t("RAW and RRW are how many times the risk grows if the event is certain, and shrinks if it is impossible.")}`,
    }),
    result.times.length > 1 && table(t("At the chosen times"), [t("Time"), t("Probability")], result.times.map((time, at) => [time, result.probabilities[at]])),
  ];
}

function studyCutSets(result, ask) {
  const outcomes = (solved) => [...solved.sequences, ...solved.tops];
  return outcomes(result).map((outcome, at) => outcome.cut_set_count > 0 && cutSetTable(
    t("Events"), { ...outcome, times: result.times }, async (most) => outcomes(await ask({ cut_sets: most }))[at], { title: nameOf(outcome) },
  ));
}

function cutSets({ result }, session, ask) {
  if (result.sequences) return studyCutSets(result, ask);
  if (!result.cut_set_count && !result.max_order) return [note(t("No set of events brings about the top event."))];
  const sizes = result.cut_sets_by_order.map((sets, at) => [at + 1, sets]).filter(([, sets]) => sets);
  return [
    cutSetTable(t("Events"), result, (most) => ask({ cut_sets: most }), {
      pick: (members) => session.emit("point", { names: members.split(" · ") }),
    }),
    table(t("Cut sets by size"), [t("Events"), cutSetLabel(result)], sizes, { formats: [count, count] }),
  ];
}

export const tabs = () => [["summary", t("Summary"), summary], ["cuts", t("Cut sets"), cutSets]];
