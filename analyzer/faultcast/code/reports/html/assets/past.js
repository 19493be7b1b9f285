// The tabs that look back over history. They take longer to work out, so a report may lack them.

/** Says how to get a part, or why there is none. Null if it is there. */
function lacking(part, about) {
  if (part) return typeof part === "string" ? [html("p", {}, about), quiet(part)] : null;
  const ask = () => frameElement.dispatchEvent(new Event("wantfull"));
  return [
    html("p", {}, about),
    route ? html("button", { onclick: ask }, "Work it out") : quiet("To add it, make the report with ", html("code", {}, "--full"), "."),
  ];
}

function trendPanel(view, { open }) {
  const missing = lacking(data.trend, "The trend shows how risk has moved over the project's history, and which functions moved most.");
  if (missing) return missing;
  const { summary, forecast_summary: forecast, shift, points, risers, fallers, clean_ups: cleanUps, notices } = data.trend;
  const signed = (value) => `${value < 0 ? "−" : "+"}${Math.abs(value).toFixed(1)}`;
  const causes = [["from size", shift.size], ["from complexity", shift.shape], ["from activity", shift.activity]];
  const complexity = (each) => `complexity ${each.cyclomatic_before} to ${each.cyclomatic}`;
  const moved = (each) => `${percent(each.risk_before)} to ${percent(each.risk)} since ${each.since}, from its ${each.cause}; ${complexity(each)}`;
  const listed = (title, items, describe) => {
    const found = items.map((each) => [findFunction(each.path, each.name, each.start_line), each]).filter(([leaf]) => leaf && isInView(view, leaf));
    const rowOf = ([leaf, each]) => html("li", {}, link(breakable(leaf.name), () => open(leaf)), html("small", {}, describe(each)));
    return found.length > 0 && [html("h3", {}, title), html("ul", { class: "plain" }, found.slice(0, 5).map(rowOf))];
  };
  return [
    (view.scope.parent || view.passing) && quiet("The figures and charts are for all code."),
    html("p", {}, summary),
    figures(causes.map(([name, value]) => [name, signed(value)])),
    riskChart(points), forecastChart(points), forecast && html("p", {}, forecast),
    listed("Rose most", risers, moved),
    listed("Fell most", fallers, moved),
    listed("Clean-ups that held", cleanUps, (each) => `${complexity(each)} by ${each.date}; ${plural(each.fixes_since, "fix", "fixes")} since`),
    notices.map((notice) => quiet(notice)),
  ];
}

const VERDICTS = {
  won: ["Beat the simple rankings", "good"],
  tied: ["No clear lead", ""],
  lost: ["Lost to a simple ranking", "bad"],
  unclear: ["Too little to judge", ""],
};

function backtestPanel() {
  const missing = lacking(data.backtest, "A backtest ranks the code as it was at an earlier date, and compares that with the fixes that followed.");
  if (missing) return missing;
  const { verdict, sentences, notices, since, until, rankings } = data.backtest;
  const [words, tone] = VERDICTS[verdict];
  const most = Math.max(...rankings.map(([, share]) => share)) || 1;
  const rowOf = ([name, share], at) =>
    html("tr", { class: at ? null : "ours" }, html("td", {}, at ? name : "Faultcast"),
      html("td", { class: "share" }, svg("svg", {}, svg("rect", { width: `${(100 * share) / most}%`, height: 10, rx: 2 }))),
      html("td", { class: "number" }, percent(share)));
  return [
    html("h2", { class: tone }, words),
    quiet(`All code as it was on ${since}, against the fixes until ${until}.`),
    sentences.map((sentence) => html("p", {}, sentence)),
    rankings.length > 0 && [html("h3", {}, "Fixed functions found in the top 10%"), html("table", { class: "bars" }, rankings.map(rowOf))],
    notices.map((notice) => quiet(notice)),
  ];
}
