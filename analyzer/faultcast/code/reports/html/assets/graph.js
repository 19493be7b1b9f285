// Which files call which: the riskiest ones on a ring, in path order so that a folder stays together.

const GRAPH_FILES = 28;
const GRAPH_WIDTH = 860;
const LABEL_LETTERS = 32;
const STRONG_CALLS = 2; // Of each file. With every call drawn, none can be followed.

function commonFolder(paths) {
  let folder = paths[0]?.slice(0, paths[0].lastIndexOf("/") + 1) ?? "";
  while (!paths.every((path) => path.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}

function createGraph({ select, open }) {
  const figure = byId("graph");
  const changed = changeDetector();
  let view, chosen;
  let spots = [];
  let arrows = [];

  // The files in view first; any room left goes to the files that they call or are called by.
  function pickFiles() {
    const inside = new Set();
    const beside = new Set();
    for (const [source, target] of data.links) {
      const ends = [project.files[source], project.files[target]];
      if (!ends.some((file) => isInView(view, file))) continue;
      for (const file of ends) (isInView(view, file) ? inside : beside).add(file);
    }
    const riskiest = (files) => [...files].sort((a, b) => b.shown.total - a.shown.total);
    return [...riskiest(inside), ...riskiest(beside)];
  }

  function highlight(file) {
    const known = spots.some((spot) => spot.file === file);
    const near = new Set([file]);
    for (const { from, to, element } of arrows) {
      element.classList.toggle("callees", from === file);
      element.classList.toggle("callers", to === file);
      if (from === file || to === file) near.add(from).add(to);
    }
    for (const spot of spots) spot.element.classList.toggle("near", near.has(spot.file));
    figure.classList.toggle("focused", known);
  }

  function spotOf(file, folder, x, y, radius) {
    const side = Math.sign(x);
    const path = file.path.slice(folder.length);
    const text = path.length > LABEL_LETTERS ? `…${path.slice(1 - LABEL_LETTERS)}` : path;
    const element = svg(
      "g",
      {
        class: "file",
        tabindex: 0,
        role: "button",
        onclick: () => select(file),
        onkeydown: (event) => event.key === "Enter" && open(file),
        onmouseenter: () => highlight(file),
        onfocus: () => highlight(file),
        onmouseleave: () => highlight(chosen),
      },
      svg("title", {}, `${file.path}: ${summaryOf(file)}`),
      svg("circle", { cx: x, cy: y, r: radius, class: `level-${levelOf(file.worst)}` }),
      svg("text", { x: x + side * 18, y: y + 4, "text-anchor": side > 0 ? "start" : "end" }, text),
    );
    return { file, x, y, radius, element };
  }

  function arrowOf(from, to, weight, strong) {
    const bend = { x: (from.x + to.x) / 5, y: (from.y + to.y) / 2.6 };
    const angle = Math.atan2(to.y - bend.y, to.x - bend.x);
    const back = (distance, turn = 0) =>
      `${to.x - distance * Math.cos(angle + turn)},${to.y - distance * Math.sin(angle + turn)}`;
    const base = to.radius + 8;
    const width = Math.min(3, 0.7 + Math.log1p(weight) / 2.5);
    const element = svg(
      "g",
      { class: strong ? "call" : "call weak" },
      svg("path", { d: `M${from.x},${from.y} Q${bend.x},${bend.y} ${back(base - 1)}`, "stroke-width": width }),
      svg("polygon", { points: `${back(to.radius + 1)} ${back(base, 3.5 / base)} ${back(base, -3.5 / base)}` }),
    );
    return { from: from.file, to: to.file, element };
  }

  function draw() {
    const linked = pickFiles();
    const files = linked.slice(0, GRAPH_FILES).sort((a, b) => (a.path < b.path ? -1 : 1));
    const half = Math.ceil(files.length / 2);
    const height = half * 30 + 10;
    const most = Math.max(...files.map((file) => file.shown.total)) || 1;
    const folder = commonFolder(files.map((file) => file.path));
    spots = files.map((file, number) => {
      // Even steps down each side keep the labels level and apart.
      const [side, step] = number < half ? [-1, number] : [1, number - half];
      const down = (2 * step + 1) / half - 1;
      const x = side * 195 * Math.sqrt(1 - 0.9 * down ** 2);
      return spotOf(file, folder, x, down * half * 15, 4 + 9 * Math.sqrt(file.shown.total / most));
    });
    const at = new Map(spots.map((spot) => [spot.file.row, spot]));
    const drawn = new Map();
    arrows = data.links
      .filter(([source, target]) => at.has(source) && at.has(target))
      .sort((a, b) => b[2] - a[2])
      .map(([source, target, weight]) => {
        drawn.set(source, (drawn.get(source) ?? 0) + 1);
        return arrowOf(at.get(source), at.get(target), weight, drawn.get(source) <= STRONG_CALLS);
      });
    figure.setAttribute("viewBox", `${-GRAPH_WIDTH / 2} ${-height / 2} ${GRAPH_WIDTH} ${height}`);
    replaceContent(figure, [...arrows, ...spots].map((part) => part.element));
    const shown = files.length < linked.length ? `The riskiest ${files.length} of ` : "";
    const where = isNarrowed(view) ? `: those shown, and their neighbours` : folder && `, shown from ${folder}`;
    byId("graph-note").textContent = files.length
      ? `${shown}${plural(linked.length, "linked file")}${where}`
      : "No calls between files were found here.";
  }

  return (next) => {
    [view, chosen] = [next, next.chosen];
    if (changed(view.scope, view.passing)) draw();
    highlight(chosen);
  };
}
