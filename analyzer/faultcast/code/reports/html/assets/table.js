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
  { key: "review_rank", title: "Review order", ascending: true, hint: "By expected fixes per line to read" },
];

function createTable({ select }) {
  const { tHead: head, tBodies: [body] } = byId("functions");
  const [search, onlyFlagged] = [byId("search"), byId("only-flagged")];
  const numbers = COLUMNS.slice(2);
  let order = { key: "risk", ascending: false };
  let sorted = project.leaves;
  let rows = [];
  let first = 0;
  let scope, chosen, haystack;

  function sortBy({ key, ascending = false }) {
    order = { key, ascending: order.key === key ? !order.ascending : ascending };
    const values = key === "name" ? functions.name.map((name) => name.toLowerCase()) : functions[key];
    const sign = order.ascending ? 1 : -1;
    sorted = project.leaves.toSorted((a, b) => sign * ((values[a.row] > values[b.row]) - (values[a.row] < values[b.row])));
    filter();
  }

  function filter() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length) haystack ??= project.leaves.map((leaf) => `${leaf.parent.path}::${leaf.name}`.toLowerCase());
    const flaggedOnly = onlyFlagged.checked;
    rows = sorted.filter(
      (leaf) =>
        (leaf.flagged || !flaggedOnly) && words.every((word) => haystack[leaf.row].includes(word)) && isWithin(leaf, scope),
    );
    turnTo(0);
  }

  function turnTo(row) {
    first = row - (row % PAGE_ROWS);
    const shown = rows.slice(first, first + PAGE_ROWS);
    replaceContent(body, shown.map(rowOf));
    mark();
    COLUMNS.forEach(({ key }, column) => {
      const cell = head.rows[0].cells[column];
      cell.ariaSort = key !== order.key ? null : order.ascending ? "ascending" : "descending";
    });
    const where = scope.parent ? ` in ${scope.path}` : "";
    byId("count").textContent = shown.length
      ? `${whole(first + 1)}–${whole(first + shown.length)} of ${whole(rows.length)}${where}`
      : `No function matches${where}`;
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + PAGE_ROWS >= rows.length;
  }

  function rowOf(leaf, offset) {
    const onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0, " ": 0 }[event.key];
      const row = first + offset + step;
      if (!rows[row]) return;
      event.preventDefault();
      turnTo(row);
      select(rows[row]);
      body.rows[row - first].focus();
    };
    return html(
      "tr",
      { tabindex: 0, onclick: () => select(leaf), onkeydown },
      html("td", {}, badge(leaf.worst)),
      html("td", { class: "name", title: leaf.name }, html("b", {}, leaf.name), html("small", {}, placeOf(leaf))),
      numbers.map(({ key }) => html("td", { class: "number" }, whole(functions[key][leaf.row]))),
    );
  }

  function mark() {
    for (const row of body.rows) row.ariaCurrent = rows[first + row.sectionRowIndex] === chosen ? "true" : null;
  }

  const headingOf = (column) =>
    html(
      "th",
      { scope: "col", class: numbers.includes(column) ? "number" : null, title: column.hint ?? null },
      link(column.title, () => sortBy(column)),
    );
  head.append(html("tr", {}, COLUMNS.map(headingOf)));
  search.addEventListener("input", filter);
  onlyFlagged.addEventListener("change", filter);
  byId("previous").addEventListener("click", () => turnTo(first - PAGE_ROWS));
  byId("next").addEventListener("click", () => turnTo(first + PAGE_ROWS));

  return (view) => {
    chosen = view.chosen;
    if (scope === view.scope) return mark();
    scope = view.scope;
    filter();
  };
}
