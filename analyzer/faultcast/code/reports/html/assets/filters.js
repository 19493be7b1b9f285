// The search and the filters, which hold for the map, the table and the lists alike.

let searchTexts;

/** A word such as `crawler.py:154` is a place, and finds the functions that hold that line. */
function wordTest(word) {
  const [, file, line] = word.match(/^(?:\.\/)?(.+?):(\d+)(?:[-–:]\d*){0,2}$/) ?? [];
  searchTexts ??= project.leaves.map((leaf) => `${leaf.parent.path}::${leaf.name}`.toLowerCase());
  const text = word.replace(/^\.\/|:$/g, "");
  if (!line) return (leaf) => searchTexts[leaf.row].includes(text);
  const files = new Set(project.files.filter(({ path }) => path.toLowerCase().includes(file) || file.endsWith(`/${path.toLowerCase()}`)));
  return ({ parent, row }) => files.has(parent) && functions.start_line[row] <= line && line <= functions.end_line[row];
}

function searchTests(search) {
  const [, text, cell] = search.trim().toLowerCase().replaceAll("\\", "/").match(/^(.*?)(?: \(cell (\d+)\))?$/s);
  const inCell = cell && (({ row }) => functions.cell[row] === Number(cell));
  return [...text.split(/\s+/).filter(Boolean).map(wordTest), inCell];
}

/** The functions that pass every filter, with the files and folders that hold them. Null if nothing is filtered. */
function passing({ search, flagged, untested, owner }) {
  const tests = [
    ...searchTests(search),
    flagged && ((leaf) => leaf.flagged),
    untested && ((leaf) => leaf.gaps),
    owner && ((leaf) => ownersOf(leaf.parent).includes(owner)),
  ].filter(Boolean);
  if (!tests.length) return null;
  const found = new Set();
  for (const leaf of project.leaves.filter((each) => tests.every((test) => test(each)))) {
    for (let node = leaf; node && !found.has(node); node = node.parent) found.add(node);
  }
  return found;
}

/** Gives each file and folder `shown`: the sums over its functions that pass. */
function addUpShown(node, passing) {
  const shown = { count: 0, flagged: 0, total: 0 };
  for (const child of node.children) {
    const part = child.children ? addUpShown(child, passing) : (!passing || passing.has(child)) && child;
    if (part) for (const key in shown) shown[key] += part[key];
  }
  return (node.shown = shown);
}

const isNarrowed = (view) => Boolean(view.scope.parent || view.passing);
const filtersFunctions = (view) => Boolean(view.search.trim() || view.flagged || view.untested);
const passes = (view, node) => !view.passing || view.passing.has(node);
const isInView = (view, node) => passes(view, node) && isWithin(node, view.scope);

function createFilters({ go }) {
  const controls = { search: byId("search"), flagged: byId("only-flagged"), untested: byId("only-untested"), owner: byId("owner") };
  const offered = Object.entries(controls).filter(([, control]) => control);
  const property = (control) => (control.type === "checkbox" ? "checked" : "value");
  controls.owner?.append(...data.owners.toSorted().map((name) => html("option", { value: name }, name)));
  for (const [key, control] of offered) {
    control.addEventListener("input", () => go({ [key]: control[property(control)] }, key === "search" && key));
  }
  return (view) => {
    for (const [key, control] of offered) if (control[property(control)] !== view[key]) control[property(control)] = view[key];
  };
}

/** On a closed list, arrows and letters change the value at once. Here they only move, and Enter chooses. */
function zoomList(nodes, zoom) {
  let isMoving = false;
  const choose = () => list.selectedIndex > 0 && zoom(nodes[list.selectedIndex - 1]);
  const onkeydown = (event) => {
    if (event.key === "Enter" && list.selectedIndex > 0) return event.preventDefault(), choose();
    isMoving = true;
    setTimeout(() => (isMoving = false));
  };
  const reset = () => (list.selectedIndex = 0);
  const list = html("select", { "aria-label": "Zoom to", onkeydown, onkeypress: onkeydown, onchange: () => isMoving || choose(), onblur: reset },
    ["Zoom to…", ...nodes.map((node) => node.name)].map((name) => html("option", {}, name)));
  return list;
}

/** The way from all code to the part shown, and a list of what lies inside it. */
function createTrail({ zoom }) {
  const trail = byId("trail");
  const changed = changeDetector();
  return ({ scope }) => {
    if (!changed(scope)) return;
    const hadFocus = trail.contains(document.activeElement);
    const steps = [html("b", {}, scope.name)];
    for (let node = scope.parent; node; node = node.parent) steps.unshift(link(node.name, () => zoom(node)), "/");
    const inner = scope.kind === "folder" ? scope.children.toSorted((a, b) => a.name.localeCompare(b.name)) : [];
    replaceContent(trail, steps, inner.length > 0 && zoomList(inner, zoom));
    if (hadFocus) [...trail.querySelectorAll("button, select")].at(-1)?.focus();
  };
}
