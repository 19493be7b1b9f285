// The view as an address, and back. In the workbench's frame, the address is that of the page around it.

const route = window.frameElement?.dataset.route;
const host = route ? parent : window;
const PREFIX = route ? `#${route}?` : "#";

const firstView = () => ({
  scope: project.root,
  chosen: project.leaves[0],
  detailsOpen: false,
  tab: data.plan ? "plan" : "",
  search: "",
  flagged: false,
  untested: false,
  owner: "",
  sort: "-risk",
  page: 1, // Of the table, which works it out where it is null.
  since: "", // The trend's first date; empty for the earliest.
  remark: "",
});

const nameOf = (node) => (node.children ? node.path : `${locationOf(node)}::${node.name}`);

function addressOf(view) {
  const first = firstView();
  const pairs = [
    view.scope !== first.scope && ["in", view.scope.path],
    (view.detailsOpen || view.chosen !== first.chosen) && [view.detailsOpen ? "show" : "at", nameOf(view.chosen)],
    ...["tab", "search", "flagged", "untested", "owner", "sort", "since"].map((key) => view[key] !== first[key] && [key, view[key]]),
    (view.page > 1 || view.detailsOpen) && ["page", view.page],
  ];
  const query = String(new URLSearchParams(pairs.filter(Boolean))).replace(/%2F|%3A|%40/g, decodeURIComponent);
  return new URL(query ? PREFIX + query : `#${route ?? ""}`, host.location.href).href;
}

/** The file or folder at `path`, or else the innermost that holds it. */
function groupAt(path, group = project.root) {
  const inner = group.kind === "folder" && group.children.find((child) => `${path}/`.startsWith(`${child.path}/`));
  return inner ? groupAt(path, inner) : group;
}

/** Lines move between reports, so a function is known by its file and name. Its line only tells namesakes apart. */
function findFunction(path, name, line = 0) {
  const distance = (leaf) => Math.abs(functions.start_line[leaf.row] - line);
  return groupAt(path).children.filter((leaf) => !leaf.children && leaf.name === name && leaf.parent.path === path)
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** What a link names. If that is gone, the nearest thing to it, and a remark that says so. */
function lookUp(wanted) {
  const [, path = wanted, line, name] = wanted.match(/^(.*?)(?::(\d+)(?: \(cell \d+\))?)?::(.*)$/s) ?? [];
  const group = project.files.find((file) => file.path === path) ?? groupAt(path);
  const node = name === undefined ? (group.path === path || !path) && group : findFunction(path, name, line);
  if (node) return { node };
  const namesakes = project.leaves.filter((leaf) => leaf.name === name);
  const nearest = namesakes.length === 1 ? namesakes[0] : group;
  const lost = name === undefined ? path : `${name} of ${path}`;
  return { node: nearest, remark: `The link names ${lost}, which is not in this report. Shown instead: ${nameOf(nearest) || "all code"}.` };
}

function viewAtAddress() {
  const { hash } = host.location;
  const wanted = new URLSearchParams(hash.startsWith(PREFIX) ? hash.slice(PREFIX.length) : "");
  const view = firstView();
  const scope = lookUp(wanted.get("in") ?? "");
  const named = wanted.get("show") ?? wanted.get("at");
  const chosen = named === null ? { node: view.chosen } : lookUp(named);
  const owner = wanted.get("owner") ?? "";
  const hasOwner = !owner || data.owners.includes(owner);
  return {
    scope: scope.node.count && scope.node.children ? scope.node : project.root,
    chosen: chosen.node,
    detailsOpen: wanted.has("show"),
    tab: wanted.get("tab") ?? view.tab,
    search: wanted.get("search") ?? "",
    flagged: wanted.has("flagged"),
    untested: wanted.has("untested") && Boolean(data.coverage),
    owner: hasOwner ? owner : "",
    sort: COLUMNS.some(({ key }) => key === wanted.get("sort")?.replace(/^-/, "")) ? wanted.get("sort") : view.sort,
    page: Number.parseInt(wanted.get("page"), 10) || (wanted.has("show") ? null : 1),
    since: wanted.get("since") ?? "",
    remark: chosen.remark ?? scope.remark ?? (hasOwner ? "" : `The link names the owner ${owner}, who owns nothing in this report.`),
  };
}

let lastSeries;

/** Steps in a row with the same `series`, such as the letters of a search, are one step back. */
function keepInAddress(view, series) {
  const address = addressOf(view);
  if (address === host.location.href) return;
  try {
    host.history[series && series === lastSeries ? "replaceState" : "pushState"](null, "", address);
  } catch {
    // A sandboxed frame may not change its address.
  }
  lastSeries = series;
}

function followAddress(show) {
  const follow = () => {
    lastSeries = null;
    if (!route || host.location.hash.startsWith(`#${route}`)) show(viewAtAddress());
  };
  host.addEventListener("hashchange", follow);
  if (route) addEventListener("pagehide", () => host.removeEventListener("hashchange", follow));
  follow();
}
