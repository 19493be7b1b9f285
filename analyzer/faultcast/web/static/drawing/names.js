// Long names, cut to fit.

/** A path keeps its end, and any other name its start. */
export function shorten(name, most = 20) {
  const letters = [...name];
  if (letters.length <= most) return name;
  return name.includes("/") ? `…${letters.slice(1 - most).join("")}` : `${letters.slice(0, most - 1).join("")}…`;
}

function keepEnds(name, most) {
  const letters = [...name], head = Math.floor(most / 2) - 1;
  return letters.length <= most ? name : `${letters.slice(0, head).join("")}…${letters.slice(head + 1 - most).join("")}`;
}

/** Shortens each of `names` so that no two look the same: by cutting the middle instead, or by cutting less. */
export function shortener(names, most = 20) {
  const all = [...new Set(names)], labels = new Map();
  for (let size = most; labels.size < all.length; size = Math.ceil(size * 1.2)) {
    for (const cut of [shorten, keepEnds]) {
      for (const [label, same] of Map.groupBy(all, (name) => cut(name, size))) {
        if (same.length === 1 && !labels.has(same[0])) labels.set(same[0], label);
      }
    }
  }
  return (name) => labels.get(name);
}

/** The same for modules: a file's path is cut to its name, with as many folders as tell it from the others. */
export function moduleShortener(names, most) {
  const all = [...new Set(names)], tails = new Map();
  for (let depth = 1; tails.size < all.length; depth++) {
    const tail = (name) => (/\.\w+$/.test(name) ? name.split("/").slice(-depth).join("/") : name);
    for (const [label, same] of Map.groupBy(all, tail)) if (same.length === 1 && !tails.has(same[0])) tails.set(same[0], label);
  }
  const short = shortener(tails.values(), most);
  return (name) => short(tails.get(name));
}
