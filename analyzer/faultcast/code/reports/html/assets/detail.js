// The panel that explains the chosen function, file or folder.

const LISTED = 6;

/** Ages count back from the scanned commit. A date stays true however late the report is read. */
const dayBefore = (days) => new Date(Date.parse(data.date) - days * 864e5).toISOString().slice(0, 10);

function createDetail({ zoom, open, close }) {
  const panel = byId("detail");
  const section = (title, ...content) => [html("h3", {}, title), content];
  const list = (title, items, kind = "plain") =>
    items.length > 0 && section(title, html("ul", { class: kind }, items.map((item) => html("li", {}, item))));
  const ranked = (title, nodes) =>
    list(
      nodes.length > LISTED ? `${title} (${LISTED} of ${wholeNumber(nodes.length)})` : title,
      nodes.slice(0, LISTED).map((node) => [node.children ? fixesBadge(node.total) : badge(node.worst), link(breakable(node.path ?? node.name), () => open(node))]),
      "plain ranked",
    );

  const advice = (node) =>
    list("What to do", steps.filter((step) => step.node === node).map((step) => [step.message, html("small", {}, locationOfStep(step))]));
  const owners = (node) => data.owners.length > 0 && section("Owners", ownersOf(fileOf(node)).join(", "));

  function historySection(columns, row) {
    if (!data.hasHistory || !data.date) return null;
    if (!columns.commits[row]) return section("History", "No commit has changed it yet.");
    const fixes = columns.fix_list[row].map((number) => data.fixes[number]);
    return [
      section(
        "History",
        figureList([
          ["changes", wholeNumber(columns.commits[row])],
          ["fixes", wholeNumber(columns.fixes[row])],
          ["authors", wholeNumber(columns.authors[row])],
          ["lines churned", wholeNumber(columns.churn[row])],
          ["first written", dayBefore(columns.age_days[row])],
          ["last changed", dayBefore(columns.days_since_change[row])],
        ]),
      ),
      fixes.length > 0 && section(
        fixes.length < columns.fixes[row] ? `Latest fixes (${fixes.length} of ${wholeNumber(columns.fixes[row])})` : "Fixes",
        expandableList("ul", "plain", fixes, ([commit, date, title]) => [title, html("small", {}, `${date} · `, html("code", {}, commit))]),
      ),
    ];
  }

  function describeFunction(leaf) {
    const value = (key) => wholeNumber(functions[key][leaf.row]);
    const standing = `No. ${wholeNumber(leaf.row + 1)} of ${wholeNumber(project.leaves.length)} by risk`;
    return [
      link(locationOf(leaf), () => zoom(leaf.parent, leaf)),
      html(
        "div",
        { class: "verdict" },
        badge(leaf.worst),
        html("p", {}, html("b", {}, leaf.flagged ? "Flagged" : "Not flagged"), html("small", {}, standing)),
      ),
      list("Why", reasonsOf(leaf), "reasons"),
      advice(leaf),
      list("Copies", duplicates.filter(({ places }) => places.some(({ node }) => node === leaf)).map((block) => [sizeOfDuplicate(block), occurrencesOf(block.places, open)])),
      data.coverage && section("Tests", leaf.gaps ? gapsOf(leaf.gaps) : functions.untested[leaf.row] < 0 ? "Not measured." : "No line is known to be untested."),
      section(
        "Code",
        figureList([
          ["lines", value("loc")],
          ["complexity", value("cyclomatic")],
          ["cognitive", value("cognitive")],
          ["nesting", value("nesting")],
          ["parameters", value("parameters")],
        ]),
      ),
      historySection(functions, leaf.row),
      owners(leaf),
    ];
  }

  function describeGroup(group, view) {
    const neighbours = (own, other) =>
      data.links
        .filter((call) => call[own] === group.row)
        .sort((a, b) => b[2] - a[2])
        .map((call) => project.files[call[other]]);
    return [
      group.count > 0 ? link(group.path, () => zoom(group)) : html("p", {}, group.path),
      html("p", {}, summaryOf(group)),
      advice(group),
      ranked("Riskiest functions", project.leaves.filter((leaf) => passes(view, leaf) && isWithin(leaf, group))),
      group.kind === "file" && [
        historySection(data.files, group.row),
        owners(group),
        ranked("Calls", neighbours(0, 1)),
        ranked("Called by", neighbours(1, 0)),
      ],
    ];
  }

  const changed = changeDetector();
  return (view) => {
    const { chosen, detailsOpen } = view;
    // On a narrow screen the panel covers the page, so it opens only on request.
    panel.classList.toggle("open", detailsOpen);
    if (!changed(chosen, chosen.children && view.passing)) return;
    const description = chosen.children ? describeGroup(chosen, view) : describeFunction(chosen);
    replaceContent(panel, html("button", { class: "close", onclick: close }, "Close"), html("h2", {}, breakable(chosen.name)), description,
      data.uncommitted.includes(fileOf(chosen).row) && section("Not committed", "This file differs from the commit, and is scored as it is on disk."));
    panel.scrollTop = 0;
  };
}
