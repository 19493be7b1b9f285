// How the ranking would have done on this project's own past.

const VERDICTS = {
  won: ["Beat the simple rankings", "good"],
  tied: ["No clear lead", ""],
  lost: ["Lost to a simple ranking", "bad"],
  unclear: ["Too little to judge", ""],
};

function backtestPanel(view) {
  const missing = explainMissing(data.backtest, "A backtest ranks the code as it was at an earlier date, and compares that with the fixes that followed.");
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
    quietText(`All code as it was on ${since}, against the fixes until ${until}.`,
      (isNarrowed(view) || Boolean(data.onlyOwner)) && " A backtest is not narrowed to a folder, owner or filter."),
    sentences.map((sentence) => html("p", {}, sentence)),
    rankings.length > 0 && [html("h3", {}, "Fixed functions found in the top 10%"), html("table", { class: "bars" }, rankings.map(rowOf))],
    notices.map((notice) => quietText(notice)),
  ];
}
