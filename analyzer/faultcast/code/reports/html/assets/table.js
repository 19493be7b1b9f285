// The sortable, searchable table. Only one page of rows is ever in the document.

const PAGE_ROWS = 15;
const COLUMNS = [
  { key: "risk", title: "Risk" },
  { key: "name", title: "Function", ascending: true },
  { key: "loc", title: "Lines" },
  { key: "cyclomatic", title: "Complexity" },
  ...(data.hasHistory
    ? [
        { key: "commits", title: "Changes" },
        { key: "fixes", title: "Fixes" },
        { key: "authors", title: "Authors" },
      ]
    : []),
  ...(data.coverage ? [{ key: "untested", title: "Untested", hint: "Lines that no test runs" }] : []),
  { key: "review_rank", title: "Review order", ascending: true, hint: "By expected fixes per line to read" },
];

function sortedBy(sort) {
  const [key, sign] = sort.startsWith("-") ? [sort.slice(1), -1] : [sort, 1];
  const values = key === "name" ? functions.name.map((name) => name.toLowerCase()) : functions[key];
  return project.leaves.toSorted((a, b) => sign * ((values[a.row] > values[b.row]) - (values[a.row] < values[b.row])));
}

function createTable({ go, select, open }) {
  const { tHead: head, tBodies: [body] } = byId("functions");
  const numbers = COLUMNS.slice(2);
  let view = {};
  let sorted, elsewhere;
  let rows = [];
  let first = 0;

  function drawFrom(row) {
    first = row;
    const shown = rows.slice(first, first + PAGE_ROWS);
    replaceContent(body, shown.map(rowOf));
    mark();
    const where = view.scope.parent ? ` in ${view.scope.path}` : "";
    byId("count").textContent = shown.length
      ? `${wholeNumber(first + 1)}–${wholeNumber(first + shown.length)} of ${wholeNumber(rows.length)}${where}`
      : `No function matches${where}`;
    const zoomOut = () => go({ scope: project.root });
    replaceContent(byId("elsewhere"), elsewhere > 0 && link(`Show ${plural(elsewhere, "match", "matches")} elsewhere too`, zoomOut));
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + PAGE_ROWS >= rows.length;
  }

  function rowOf(leaf, offset) {
    const onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0, " ": 0 }[event.key];
      const row = first + offset + step;
      if (!rows[row]) return;
      event.preventDefault();
      if (!step) return open(leaf);
      select(rows[row], "arrows");
      body.rows[row - first].focus();
      keepInSight(body.rows[row - first]);
    };
    return html(
      "tr",
      { onclick: (event) => (select(leaf), keepInSight(event.currentTarget)), onkeydown },
      html("td", {}, badge(leaf.worst)),
      html("td", { class: "name" }, html("b", {}, breakable(leaf.name)), html("small", {}, breakable(locationOf(leaf)))),
      numbers.map(({ key }) => html("td", { class: "number" }, functions[key][leaf.row] < 0 ? "–" : wholeNumber(functions[key][leaf.row]))),
    );
  }

  /** The table is one stop for Tab; arrows move within it. */
  function mark() {
    const current = body.rows[rows.indexOf(view.chosen, first) - first];
    for (const row of body.rows) {
      row.ariaCurrent = row === current ? "true" : null;
      row.tabIndex = row === (current ?? body.rows[0]) ? 0 : -1;
    }
  }

  const headingOf = (column) => {
    const orders = column.ascending ? [column.key, `-${column.key}`] : [`-${column.key}`, column.key];
    return html(
      "th",
      { scope: "col", class: numbers.includes(column) ? "number" : null, title: column.hint ?? null },
      link(column.title, () => go({ sort: orders[Number(view.sort === orders[0])] })),
    );
  };
  head.append(html("tr", {}, COLUMNS.map(headingOf)));
  byId("previous").addEventListener("click", () => go({ page: view.page - 1 }));
  byId("next").addEventListener("click", () => go({ page: view.page + 1 }));

  return (next) => {
    const changed = (key) => next[key] !== view[key];
    const [isResorted, isRefilled, isRechosen] = [changed("sort"), ["sort", "scope", "passing"].some(changed), changed("chosen")];
    view = { ...next };
    if (isResorted) {
      sorted = sortedBy(view.sort);
      COLUMNS.forEach(({ key }, column) => {
        head.rows[0].cells[column].ariaSort = { [key]: "ascending", [`-${key}`]: "descending" }[view.sort] ?? null;
      });
    }
    if (isRefilled) {
      const matches = sorted.filter((leaf) => passes(view, leaf));
      rows = matches.filter((leaf) => isWithin(leaf, view.scope));
      elsewhere = view.search.trim() ? matches.length - rows.length : 0;
    }
    const place = isRechosen && view.detailsOpen ? rows.indexOf(view.chosen) : -1;
    const pageOf = (row) => Math.floor(Math.max(0, row) / PAGE_ROWS) + 1;
    const wanted = next.page ?? pageOf(place >= 0 || isRefilled ? place : first);
    view.page = next.page = Math.max(1, Math.min(wanted, pageOf(rows.length - 1)));
    if (isRefilled || view.page !== pageOf(first)) drawFrom((view.page - 1) * PAGE_ROWS);
    else mark();
  };
}
