// The trend of the folder and owner in view, since a date of the reader's choice. It says what `faultcast trend` would.

const TOTALS = ["functions", "flagged", "expected_fixed", "from_code", "forecast", "actual"];
const MOVERS_SHOWN = 5;
const LEVEL = 0.05;
const CAUSES = {
  size: ["from size", "there is more code", "there is less code"],
  shape: ["from complexity", "the code got harder", "the code got simpler"],
  activity: ["from activity", "there was more activity", "there was less activity"],
};

const roughAmount = (value) => (Math.abs(value) >= 10 ? wholeNumber(value) : value.toFixed(1));

function pointsInView({ scope, owner }) {
  const isInside = (path) => !scope.parent || `${path}/`.startsWith(`${scope.path}/`);
  const files = data.trend.files.filter((file) => isInside(file.path) && (!owner || file.owners.includes(owner)));
  return data.trend.dates.map((date, at) => ({
    date,
    ...Object.fromEntries(TOTALS.map((key, column) => [key, sumOf(files, (file) => file.totals[at]?.[column] ?? 0)])),
  }));
}

/** The change in expected fixes, in three parts that add up to it. */
function shiftBetween(earlier, later) {
  const byCode = later.from_code - earlier.from_code;
  const size = earlier.functions ? ((later.functions - earlier.functions) * earlier.from_code) / earlier.functions : byCode;
  return { size, shape: byCode - size, activity: later.expected_fixed - earlier.expected_fixed - byCode };
}

function trendSentence(first, last, shift) {
  const [before, after] = [first.expected_fixed, last.expected_fixed];
  const counts = `${roughAmount(before)} functions were expected to need a fix on ${first.date}, and ${roughAmount(after)} now`;
  if (Math.abs(after - before) <= LEVEL * before) return `Risk stayed level: ${counts}.`;
  const sign = Math.sign(after - before);
  const [main] = Object.keys(CAUSES).sort((a, b) => sign * (shift[b] - shift[a]));
  return `Risk ${sign < 0 ? "fell" : "rose"}, mostly because ${CAUSES[main][sign < 0 ? 2 : 1]}: ${counts}.`;
}

/** A gap that chance explains, or one of less than a quarter, is about right. */
function judgement(forecast, actual) {
  const [least, most] = [Math.min(forecast, actual), Math.max(forecast, actual)];
  if (most - least <= 2 * Math.sqrt(forecast + 1) || most <= 1.25 * least) return most >= 10 ? "the risks were about right" : "too few to judge the risks";
  return `the risks were ${most >= 2 * least ? "far " : ""}too ${forecast > actual ? "high" : "low"} for this repository`;
}

/** Each function against the first of the last `count` points that had it. */
function movesOver(count) {
  return data.trend.tracks.map((track) => {
    const readings = track.readings.slice(-count);
    const [[riskBefore, codeBefore, cyclomaticBefore], [risk, code, cyclomatic]] = [readings[0], readings.at(-1)];
    const move = risk - riskBefore;
    const cause = (code - codeBefore) / move >= 0.5 ? "code" : "activity";
    const since = data.trend.dates.at(-readings.length);
    return { ...track, move, text: `${percent(riskBefore)} to ${percent(risk)} since ${since}, from its ${cause}; complexity ${cyclomaticBefore} to ${cyclomatic}` };
  });
}

function periodChoice(start, go) {
  const { dates } = data.trend;
  const lengthOf = (date) => {
    const days = Math.round((Date.parse(dates.at(-1)) - Date.parse(date)) / 864e5), months = Math.round(days / 30.44);
    return months < 2 ? plural(days, "day") : months % 12 ? `${months} months` : plural(months / 12, "year");
  };
  const options = [...new Set(dates.slice(0, -1))].map((date) =>
    html("option", { value: date, selected: date === dates[start] ? "" : null }, `${lengthOf(date)}, since ${date}`));
  const onchange = ({ target }) => go({ since: target.value === dates[0] ? "" : target.value }, "since");
  return html("p", {}, html("label", {}, "Period ", html("select", { id: "since", onchange }, options)));
}

function trendPanel(view, { go, open }) {
  const missing = explainMissing(data.trend, "The trend shows how risk has moved over the project's history, and which functions moved most.");
  if (missing) return missing;
  const { dates, hasForecast, leastMove, clean_ups: cleanUps } = data.trend;
  // A link from an older report may name a date that is no point of this one.
  const start = Math.min(dates.length - 2, dates.filter((date) => date < view.since).length);
  const points = pointsInView(view).slice(start);
  const shift = shiftBetween(points[0], points.at(-1));
  const signed = (value) => `${value <= -0.05 ? "−" : "+"}${Math.abs(value).toFixed(1)}`;
  const listed = (title, items) => {
    const found = items.map((each) => [findFunction(each.path, each.name, each.start_line), each]).filter(([leaf]) => leaf && isInView(view, leaf));
    const rowOf = ([leaf, { text }]) => html("li", {}, link(breakable(leaf.name), () => open(leaf)), html("small", {}, text));
    return found.length > 0 && [html("h3", {}, title), html("ul", { class: "plain" }, found.slice(0, MOVERS_SHOWN).map(rowOf))];
  };
  const moves = movesOver(points.length);
  const most = (sign) => moves.filter(({ move }) => sign * move >= leastMove).sort((a, b) => sign * (b.move - a.move));
  const held = cleanUps.filter(({ date }) => date > dates[start]).map((each) =>
    ({ ...each, text: `complexity ${each.cyclomatic_before} to ${each.cyclomatic} by ${each.date}; ${plural(each.fixes_since, "fix", "fixes")} since` }));
  const [forecast, actual] = ["forecast", "actual"].map((key) => sumOf(points, (point) => point[key]));
  return [
    periodChoice(start, go),
    filtersFunctions(view) && quietText("The figures and charts follow only the folder and the owner. The lists follow every filter."),
    html("p", {}, trendSentence(points[0], points.at(-1), shift)),
    figureList(Object.entries(CAUSES).map(([key, [name]]) => [name, signed(shift[key])])),
    riskChart(points),
    hasForecast && [forecastChart(points), html("p", {}, `Over all periods, ${roughAmount(forecast)} fixed functions were forecast, and there were ${wholeNumber(actual)}: ${judgement(forecast, actual)}.`)],
    listed("Rose most", most(1)),
    listed("Fell most", most(-1)),
    listed("Clean-ups that held", held),
  ];
}
