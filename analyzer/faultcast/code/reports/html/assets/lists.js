// What the tabs beside the map hold. Each list follows the zoom and the filters.

const SIDE_ROWS = 10;

const quiet = (...content) => html("p", { class: "quiet" }, content);
const figures = (pairs) =>
  html("dl", {}, pairs.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
const lineRun = ([first, last]) => (last > first ? `${first}–${last}` : first);
const fixesBadge = (expected) => html("span", { class: "badge fixes", title: "Expected fixes" }, amount(expected));

/** The first few, and a button for more. */
function growingList(tag, className, items, rowOf) {
  const list = html(tag, { class: className });
  const more = link("", () => extend(5 * SIDE_ROWS)?.querySelector("button")?.focus());
  function extend(count) {
    const added = items.slice(list.children.length, list.children.length + count).map((item) => html("li", {}, rowOf(item)));
    list.append(...added);
    const rest = items.length - list.children.length;
    Object.assign(more, { hidden: !rest, textContent: `Show more (${whole(rest)})` });
    return added[0];
  }
  extend(SIDE_ROWS);
  return items.length ? [list, more] : quiet("None in this part of the map.");
}

const nodeOfStep = (step) =>
  (step.function && findFunction(step.path, step.function, step.start_line)) || project.files.find(({ path }) => path === step.path);
const steps = (data.plan?.steps ?? []).map((step) => ({ ...step, node: nodeOfStep(step) })).filter(({ node }) => node);
const placeOfStep = (step) => `${step.path}:${lineRun([step.start_line, step.end_line])}`;

const planList = (view, { open }) => [
  quiet("What to do first, by expected fixes for the effort."),
  growingList("ol", "steps", steps.filter(({ node }) => isInView(view, node)), (step) => [
    link(breakable(step.node.name), () => open(step.node)),
    html("small", {}, breakable(placeOfStep(step)), step.owners.map((owner) => ` · ${owner}`)),
    html("p", {}, step.message),
  ]),
];

const gapsOf = ({ lines, covered, runs }) =>
  covered ? `${lines - covered} of ${plural(lines, "line")} never run: ${runs.map(lineRun).join(", ")}` : `never run (${plural(lines, "line")})`;

const untestedList = (view, { open }) => [
  html("p", {}, data.coverage.sentence),
  growingList("ul", "plain ranked", data.coverage.gaps.map(([row]) => project.leaves[row]).filter((leaf) => isInView(view, leaf)), (leaf) => [
    badge(leaf.worst),
    html("div", {}, link(breakable(leaf.name), () => open(leaf)), html("small", {}, breakable(leaf.parent.path)), html("small", {}, gapsOf(leaf.gaps))),
  ]),
];

const fileList = (view, { open }) => [
  quiet("Expected fixes: how many of a file's functions are likely to need one."),
  growingList("ul", "plain ranked", project.files.filter((file) => file.count && isInView(view, file)).sort((a, b) => b.total - a.total), (file) => [
    fixesBadge(file.total),
    html("div", {}, link(breakable(file.path), () => open(file)), html("small", {}, `${whole(file.flagged)} of ${plural(file.count, "function")} flagged`)),
  ]),
];

/** Every owner of the part in view, whatever the filters, so that another can be chosen. */
function ownerList({ scope, owner }, { go }) {
  const files = project.files.filter((file) => isWithin(file, scope));
  const owned = Map.groupBy(files.flatMap((file) => ownersOf(file).map((name) => [name, file])), ([name]) => name);
  const groups = [...owned].map(([name, pairs]) => {
    const sum = (key) => pairs.reduce((total, [, file]) => total + file[key], 0);
    return { name, files: pairs.length, total: sum("total"), flagged: sum("flagged"), count: sum("count") };
  });
  return [
    quiet("Expected fixes by CODEOWNERS. A file with two owners counts for both. Choose one to see only their code."),
    growingList("ul", "plain ranked", groups.sort((a, b) => b.total - a.total), ({ name, files, total, flagged, count }) => [
      fixesBadge(total),
      html("div", {}, filled(link(name, () => go({ owner: name === owner ? "" : name })), { "aria-pressed": name === owner }, []),
        html("small", {}, `${plural(files, "file")}; ${whole(flagged)} of ${plural(count, "function")} flagged`)),
    ]),
  ];
}
