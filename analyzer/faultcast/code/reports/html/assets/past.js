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

const VERDICTS = {
  won: ["Beat the simple rankings", "good"],
  tied: ["No clear lead", ""],
  lost: ["Lost to a simple ranking", "bad"],
  unclear: ["Too little to judge", ""],
};

function backtestPanel(view) {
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
    quiet(`All code as it was on ${since}, against the fixes until ${until}.`,
      (isNarrowed(view) || Boolean(data.onlyOwner)) && " A backtest is not narrowed to a folder, owner or filter."),
    sentences.map((sentence) => html("p", {}, sentence)),
    rankings.length > 0 && [html("h3", {}, "Fixed functions found in the top 10%"), html("table", { class: "bars" }, rankings.map(rowOf))],
    notices.map((notice) => quiet(notice)),
  ];
}
