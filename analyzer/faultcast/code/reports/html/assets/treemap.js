// The zoomable map, on a canvas: tens of thousands of elements would make the page crawl.

const HEADING = 18;
const SMALLEST_SPLIT = 36; // A group with fewer square pixels is one tile, coloured by its mean risk.

// Squarified layout (Bruls, Huizing and van Wijk). `nodes` come largest first.
function squarify(nodes, x, y, width, height, place) {
  let left = nodes.reduce((total, node) => total + node.size, 0);
  for (let first = 0; first < nodes.length; ) {
    const upright = width >= height;
    const side = upright ? height : width;
    const scale = (width * height) / left;
    let end = first;
    let sum = 0;
    for (let best = Infinity; end < nodes.length; end++) {
      const across = ((sum + nodes[end].size) ** 2 * scale) / side ** 2;
      const ratio = Math.max(nodes[first].size / across, across / nodes[end].size);
      if (ratio > best) break;
      best = ratio;
      sum += nodes[end].size;
    }
    const thickness = (sum / left) * (upright ? width : height);
    for (let offset = 0; first < end; first++) {
      const length = (nodes[first].size / sum) * side;
      if (upright) place(nodes[first], x, y + offset, thickness, length);
      else place(nodes[first], x + offset, y, length, thickness);
      offset += length;
    }
    if (upright) [x, width] = [x + thickness, width - thickness];
    else [y, height] = [y + thickness, height - thickness];
    left -= sum;
  }
}

// Parents come before their children, so the last tile under a point is the innermost.
function layOut(scope, width, height) {
  const tiles = [];
  const place = (node, left, top, across, down) => {
    const [x, y] = [Math.round(left), Math.round(top)];
    let [w, h] = [Math.round(left + across) - x, Math.round(top + down) - y];
    const gap = Math.min(w, h) < 4 ? 0 : node.children && Math.min(w, h) > 24 ? 3 : 1;
    [w, h] = [w - gap, h - gap];
    if (w < 1 || h < 1) return;
    const split = Boolean(node.children) && w * h >= SMALLEST_SPLIT;
    const headed = split && w >= 50 && h >= 44;
    tiles.push({ node, x, y, w, h, split, headed });
    const heading = headed ? HEADING : 0;
    const inset = headed && node.kind === "folder" ? 3 : 0;
    if (split) squarify(node.children, x + inset, y + heading, w - inset + 1, h - heading + 1, place);
  };
  squarify(scope.children, 0, 0, width, height, place);
  return tiles;
}

function createTreemap({ zoom, select }) {
  const canvas = byId("treemap");
  const pen = canvas.getContext("2d");
  let scope, chosen, passing, width, height;
  let tiles = [];

  function label(text, x, y, room) {
    let kept = Math.min(text.length, Math.floor(room / 4));
    const shortened = () => (kept < text.length ? `${text.slice(0, kept)}…` : text);
    while (kept > 3 && pen.measureText(shortened()).width > room) kept--;
    pen.fillText(shortened(), x, y, room);
  }

  function paint() {
    const style = getComputedStyle(canvas);
    const colour = (name) => style.getPropertyValue(`--${name}`);
    const fills = [0, 1, 2, 3, 4, 5].map((level) => colour(`level-${level}`));
    const [well, text, quiet, onUnflagged, onFlagged] = ["well", "text", "quiet", "on-unflagged", "on-flagged"].map(colour);
    const family = style.fontFamily;
    pen.clearRect(0, 0, width, height);
    for (const { node, x, y, w, h, split, headed } of tiles) {
      const level = levelOf(node.mean);
      pen.globalAlpha = passes({ passing }, node) ? 1 : 0.2;
      if (headed) {
        const folder = node.kind === "folder";
        pen.fillStyle = well;
        if (folder) pen.fillRect(x, y, w, HEADING - 1), pen.fillRect(x, y, 2, h);
        pen.font = `${folder ? "bold 12px" : "11px"} ${family}`;
        pen.fillStyle = folder ? text : quiet;
        label(folder ? `${node.name}/` : node.name, x + (folder ? 5 : 1), y + 13, w - 8);
      } else if (!split) {
        pen.fillStyle = fills[level];
        pen.fillRect(x, y, w, h);
        const named = w >= 48 && h >= 20;
        if (!named && (level < FIRST_FLAGGED_LEVEL || w < 30 || h < 18)) continue;
        pen.fillStyle = level >= FIRST_FLAGGED_LEVEL ? onFlagged : onUnflagged;
        pen.font = `11px ${family}`;
        if (!named) {
          pen.fillText(percent(node.mean), x + 3, y + 13, w - 5);
          continue;
        }
        const fits = pen.measureText(node.name).width <= w - 8;
        label(fits ? node.name : node.name.replace(/^[\w.:]*[.:](?=.)/, ""), x + 4, y + 14, w - 8);
        pen.font = `bold 11px ${family}`;
        if (h >= 36) pen.fillText(percent(node.mean), x + 4, y + 28);
      }
    }
    pen.globalAlpha = 1;
    const marked = chosen !== scope && tiles.findLast((tile) => isWithin(chosen, tile.node));
    if (marked) {
      // Two tones, so that one stands out on any tile.
      for (const [strokeStyle, lineWidth] of [[well, 4], [text, 2]]) {
        Object.assign(pen, { strokeStyle, lineWidth });
        pen.strokeRect(marked.x, marked.y, marked.w, marked.h);
      }
    }
  }

  function arrange() {
    [width, height] = [canvas.clientWidth, canvas.clientHeight];
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    pen.scale(devicePixelRatio, devicePixelRatio);
    tiles = layOut(scope, width, height);
  }

  const nodeAt = ({ offsetX: left, offsetY: top }) =>
    tiles.findLast(({ x, y, w, h }) => left >= x && left <= x + w && top >= y && top <= y + h)?.node;

  let clicked;
  canvas.addEventListener("click", (event) => {
    // The second click of a double-click must not act on what the first one uncovered.
    if (event.detail === 1) clicked = nodeAt(event);
    if (!clicked) return;
    if (clicked.children) zoom(clicked);
    else if (event.detail > 1) zoom(clicked.parent, clicked);
    else select(clicked);
  });
  canvas.addEventListener("mousemove", (event) => {
    const node = nodeAt(event);
    if (!node) hideTip();
    else if (node.children) showTip(event, html("b", {}, node.path), html("small", {}, summaryOf(node)));
    else {
      const lines = [locationOf(node), reasonsOf(node).join("; ")].map((line) => html("small", {}, line));
      showTip(event, badge(node.worst), " ", html("b", {}, node.name), lines);
    }
  });
  canvas.addEventListener("mouseleave", hideTip);
  matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", paint);
  new ResizeObserver(() => {
    if (canvas.clientWidth === width && canvas.clientHeight === height) return;
    arrange();
    paint();
  }).observe(canvas);

  const bounds = LEVEL_TOPS.map((top, level) => (level < FIRST_FLAGGED_LEVEL ? `≤ ${percent(top)}` : "flagged"));
  const legend = [...bounds, `> ${percent(LEVEL_TOPS.at(-1))}`];
  replaceContent(byId("legend"), legend.map((text, level) => html("li", { class: `level-${level}` }, text)));

  return (view) => {
    if (view.scope === scope && view.chosen === chosen && view.passing === passing) return;
    ({ chosen, passing } = view);
    if (scope !== view.scope) {
      scope = view.scope;
      arrange();
    }
    paint();
  };
}
