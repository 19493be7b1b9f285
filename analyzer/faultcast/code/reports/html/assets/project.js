// The scan as a tree of folders, files and functions. A node's `row` indexes the columns of its kind.

const data = JSON.parse(byId("data").textContent);
const functions = data.functions;

const LEVEL_TOPS = data.levelTops;
const FIRST_FLAGGED_LEVEL = 4;
const levelOf = (risk) => LEVEL_TOPS.filter((top) => risk > top).length;
const badge = (risk) => html("span", { class: `badge level-${levelOf(risk)}` }, percent(risk));

function buildTree() {
  const group = (kind, name, path, parent) => {
    const node = { kind, name, path, parent, children: [], shown: { count: 0, flagged: 0, total: 0 } };
    parent?.children.push(node);
    return node;
  };
  const root = group("folder", data.onlyOwner ? `Code of ${data.onlyOwner}` : "All code", "", null);
  const folders = new Map([["", root]]);
  const folderOf = (path) => {
    const above = path.slice(0, Math.max(0, path.lastIndexOf("/")));
    if (!folders.has(above)) folders.set(above, group("folder", baseName(above), above, folderOf(above)));
    return folders.get(above);
  };
  const files = data.files.path.map((path, row) =>
    Object.assign(group("file", baseName(path), path, folderOf(path)), { row }),
  );
  const leaves = functions.name.map((name, row) => {
    const parent = files[functions.file[row]];
    const risk = functions.risk[row];
    const size = Math.max(1, functions.loc[row]);
    const flagged = functions.flagged[row];
    const leaf = { kind: "function", name, parent, row, size, count: 1, flagged, worst: risk, total: risk, mean: risk };
    parent.children.push(leaf);
    return leaf;
  });
  addUp(root);
  return { root, files, leaves };
}

const baseName = (path) => path.slice(path.lastIndexOf("/") + 1);

function addUp(node) {
  if (!node.children) return;
  node.children.forEach(addUp);
  node.children = node.children.filter((child) => child.size).sort((a, b) => b.size - a.size);
  // A folder that holds one folder and nothing else would only waste a heading.
  const only = node.children.length === 1 && node.children[0];
  if (only.kind === "folder") {
    Object.assign(node, { name: node.parent ? `${node.name}/${only.name}` : only.path, path: only.path });
    node.children = only.children;
    for (const child of node.children) child.parent = node;
  }
  const sum = (measure) => node.children.reduce((total, child) => total + measure(child), 0);
  for (const key of ["size", "count", "flagged", "total"]) node[key] = sum((child) => child[key]);
  node.mean = sum((child) => child.mean * child.size) / (node.size || 1);
  node.worst = node.children.reduce((worst, child) => Math.max(worst, child.worst), 0);
}

function isWithin(node, scope) {
  while (node && node !== scope) node = node.parent;
  return node === scope;
}

function locationOf(leaf) {
  const cell = functions.cell[leaf.row];
  return `${leaf.parent.path}:${functions.start_line[leaf.row]}${cell ? ` (cell ${cell})` : ""}`;
}

const reasonsOf = (leaf) => functions.reasons[leaf.row].map((number) => data.reasons[number]);
const summaryOf = ({ shown, count }) =>
  `${amount(shown.total)} expected fixes; ${wholeNumber(shown.flagged)} of ${plural(shown.count, "function")} flagged` +
  (shown.count < count ? ` (the filters hide ${wholeNumber(count - shown.count)} more)` : "");
const ownersOf = (file) => data.files.owners[file.row].map((number) => data.owners[number]);
const fileOf = (node) => (node.kind === "function" ? node.parent : node);

const project = buildTree();
for (const [row, lines, covered, runs] of data.coverage?.gaps ?? []) project.leaves[row].gaps = { lines, covered, runs };
