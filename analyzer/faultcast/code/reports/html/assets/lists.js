// What the tabs beside the map hold. Each list follows the zoom and the filters.

const SIDE_ROWS = 10;

const quietText = (...content) => html("p", { class: "quiet" }, content);
const figureList = (pairs) =>
  html("dl", {}, pairs.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
const lineRun = ([first, last]) => (last > first ? `${first}–${last}` : first);
const fixesBadge = (expected) => html("span", { class: "badge fixes", title: "Expected fixes" }, amount(expected));

/** The first few, and a button for more. */
function expandableList(tag, className, items, rowOf) {
  const list = html(tag, { class: className });
  const more = link("", () => extend(5 * SIDE_ROWS)?.querySelector("button")?.focus());
  function extend(count) {
    const added = items.slice(list.children.length, list.children.length + count).map((item) => html("li", {}, rowOf(item)));
    list.append(...added);
    const rest = items.length - list.children.length;
    Object.assign(more, { hidden: !rest, textContent: `Show more (${wholeNumber(rest)})` });
    return added[0];
  }
  extend(SIDE_ROWS);
  return items.length ? [list, more] : quietText("None in the code shown.");
}

const filesByPath = new Map(project.files.map((file) => [file.path, file]));
const nodeOfStep = (step) =>
  (step.function && findFunction(step.path, step.function, step.start_line)) || filesByPath.get(step.path);
const steps = (data.plan?.steps ?? []).map((step) => ({ ...step, node: nodeOfStep(step) }));
const bestSteps = new Map(data.plan?.best.map(([path, owner, numbers]) => [`${owner}\n${path}`, numbers.map((number) => steps[number])]));
const locationOfStep = (step) => `${step.path}:${lineRun([step.start_line, step.end_line])}`;

/** What `faultcast plan` gives for this folder and owner, then the best step of each other function. */
function stepsInView(view) {
  const best = bestSteps.get(`${view.owner}\n${view.scope.parent ? view.scope.path : ""}`) ?? [];
  const seen = new Set();
  return [...best, ...data.plan.others.map((number) => steps[number])].filter(({ node }) => isInView(view, node) && !seen.has(node) && seen.add(node));
}

function planList(view, { open }) {
  const { searched } = data.plan;
  const isPartial = isNarrowed(view) && project.leaves.slice(searched).some((leaf) => isInView(view, leaf));
  return [
    quietText("What to do first, by expected fixes for the effort."),
    expandableList("ol", "steps", stepsInView(view), (step) => [
      link(breakable(step.node.name), () => open(step.node)),
      html("small", {}, breakable(locationOfStep(step)), ownersOf(fileOf(step.node)).map((owner) => ` · ${owner}`)),
      html("p", {}, step.message),
      step.evidence.map((line) => html("small", {}, line)),
    ]),
    isPartial && quietText(`Only the report's ${wholeNumber(searched)} riskiest functions were searched. `, html("code", {}, "faultcast plan PATH"), " searches any part."),
  ];
}

const gapsOf = ({ lines, covered, runs }) =>
  covered ? `${lines - covered} of ${plural(lines, "line")} never run: ${runs.map(lineRun).join(", ")}` : `never run (${plural(lines, "line")})`;

function untestedSentence(view) {
  if (!isNarrowed(view)) return data.coverage.sentence;
  const { isMeasured, untested, unmeasured } = untestedShares(leavesInView(view));
  if (!isMeasured) return "No function shown is measured, so nothing can be said of the tests.";
  const more = unmeasured ? `; ${percent(unmeasured)} more in files that are not measured` : "";
  return `${percent(untested)} of the expected fixes shown lie in code that no test runs${more}.`;
}

const untestedList = (view, { open }) => [
  html("p", {}, untestedSentence(view)),
  expandableList("ul", "plain ranked", data.coverage.gaps.map(([row]) => project.leaves[row]).filter((leaf) => isInView(view, leaf)), (leaf) => [
    badge(leaf.worst),
    html("div", {}, link(breakable(leaf.name), () => open(leaf)), html("small", {}, breakable(leaf.parent.path)), html("small", {}, gapsOf(leaf.gaps))),
  ]),
];

const fileList = (view, { open }) => [
  quietText("Expected fixes: how many of a file's functions are likely to need one."),
  expandableList("ul", "plain ranked", project.files.filter((file) => file.count && isInView(view, file)).sort((a, b) => b.shown.total - a.shown.total), (file) => [
    fixesBadge(file.shown.total),
    html("div", {}, link(breakable(file.path), () => open(file)), html("small", {}, `${wholeNumber(file.shown.flagged)} of ${plural(file.shown.count, "function")} flagged`)),
  ]),
];

/** Every owner of the code in view, whichever is chosen, so that another can be. */
function ownerList(view, { go }) {
  const { owner } = view;
  const leaves = leavesInView({ ...view, passing: passing({ ...view, owner: "" }) });
  const owned = Map.groupBy(leaves.flatMap((leaf) => ownersOf(leaf.parent).map((name) => [name, leaf])), ([name]) => name);
  const groups = [...owned].filter(([name]) => name === (data.onlyOwner ?? name)).map(([name, pairs]) => {
    const sum = (key) => sumOf(pairs, ([, leaf]) => leaf[key]);
    return { name, files: new Set(pairs.map(([, leaf]) => leaf.parent)).size, total: sum("total"), flagged: sum("flagged"), count: sum("count") };
  });
  return [
    quietText("Expected fixes by CODEOWNERS. A file with two owners counts for both. Choose one to see only their code."),
    expandableList("ul", "plain ranked", groups.sort((a, b) => b.total - a.total), ({ name, files, total, flagged, count }) => [
      fixesBadge(total),
      html("div", {}, fillElement(link(name, () => go({ owner: name === owner ? "" : name })), { "aria-pressed": name === owner }, []),
        html("small", {}, `${plural(files, "file")}; ${wholeNumber(flagged)} of ${plural(count, "function")} flagged`)),
    ]),
  ];
}
