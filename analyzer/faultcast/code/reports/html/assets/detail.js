// The panel that explains the chosen function, file or folder.

const LISTED = 6;

function createDetail({ zoom, select }) {
  const panel = byId("detail");
  const section = (title, ...content) => [html("h3", {}, title), content];
  const list = (title, items, kind = "plain") =>
    items.length > 0 && section(title, html("ul", { class: kind }, items.map((item) => html("li", {}, item))));
  const figures = (pairs) =>
    html("dl", {}, pairs.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
  const ranked = (title, nodes) =>
    list(
      nodes.length > LISTED ? `${title} (${LISTED} of ${whole(nodes.length)})` : title,
      nodes.slice(0, LISTED).map((node) => [badge(node.worst), link(node.path ?? node.name, () => select(node))]),
      "plain ranked",
    );

  function past(columns, row) {
    if (!data.hasHistory) return null;
    if (!columns.commits[row]) return section("History", "No commit has changed it yet.");
    const fixes = columns.latest_fixes[row].map((number) => data.fixes[number]);
    return [
      section(
        "History",
        figures([
          ["changes", whole(columns.commits[row])],
          ["fixes", whole(columns.fixes[row])],
          ["authors", whole(columns.authors[row])],
          ["lines churned", whole(columns.churn[row])],
          ["age", duration(columns.age_days[row])],
          ["since a change", duration(columns.days_since_change[row])],
        ]),
      ),
      list(
        "Latest fixes",
        fixes.map(([commit, date, title]) => [title, html("small", {}, `${date} · `, html("code", {}, commit))]),
      ),
    ];
  }

  function describeFunction(leaf) {
    const value = (key) => whole(functions[key][leaf.row]);
    const standing = `No. ${whole(leaf.row + 1)} of ${whole(project.leaves.length)} by risk`;
    return [
      link(placeOf(leaf), () => zoom(leaf.parent, leaf)),
      html(
        "div",
        { class: "verdict" },
        badge(leaf.worst),
        html("p", {}, html("b", {}, leaf.flagged ? "Flagged" : "Not flagged"), html("small", {}, standing)),
      ),
      list("Why", reasonsOf(leaf), "reasons"),
      section(
        "Code",
        figures([
          ["lines", value("loc")],
          ["complexity", value("cyclomatic")],
          ["cognitive", value("cognitive")],
          ["nesting", value("nesting")],
          ["parameters", value("parameters")],
        ]),
      ),
      past(functions, leaf.row),
    ];
  }

  function describeGroup(group) {
    const neighbours = (own, other) =>
      data.links
        .filter((call) => call[own] === group.row)
        .sort((a, b) => b[2] - a[2])
        .map((call) => project.files[call[other]]);
    return [
      group.count > 0 ? link(group.path, () => zoom(group)) : html("p", {}, group.path),
      html("p", {}, summaryOf(group)),
      ranked("Riskiest functions", project.leaves.filter((leaf) => isWithin(leaf, group))),
      group.kind === "file" && [
        past(data.files, group.row),
        ranked("Calls", neighbours(0, 1)),
        ranked("Called by", neighbours(1, 0)),
      ],
    ];
  }

  return ({ chosen, asked }) => {
    const close = html("button", { class: "close", onclick: () => panel.classList.remove("open") }, "Close");
    const description = chosen.children ? describeGroup(chosen) : describeFunction(chosen);
    replaceContent(panel, close, html("h2", {}, chosen.name), description);
    // On a narrow screen the panel covers the page, so it opens only on request.
    panel.classList.toggle("open", asked);
    panel.scrollTop = 0;
  };
}
