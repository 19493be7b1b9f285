// The figures at the top. They follow the zoom and the filters; those that cannot say so.

const sumOf = (items, measure) => items.reduce((total, item) => total + measure(item), 0);
const leavesInView = (view) => project.leaves.filter((leaf) => isInView(view, leaf));

/** Of the functions' expected fixes, those in lines that no test runs and in files that no report measures. */
function untestedShares(leaves) {
  const total = sumOf(leaves, (leaf) => leaf.total) || 1;
  const unmeasured = leaves.filter((leaf) => functions.untested[leaf.row] < 0);
  return {
    isMeasured: unmeasured.length < leaves.length,
    untested: sumOf(leaves, ({ gaps, total: risk }) => (gaps ? risk * (1 - gaps.covered / gaps.lines) : 0)) / total,
    unmeasured: sumOf(unmeasured, (leaf) => leaf.total) / total,
  };
}

function describeView({ scope, owner, search, flagged, untested }) {
  return [
    [flagged && "flagged", untested && "untested", "functions"].filter(Boolean).join(" "),
    owner && (owner === "unowned" ? "with no owner" : `of ${owner}`),
    scope.parent && `in ${scope.path}`,
    search.trim() && `that match “${search.trim()}”`,
  ].filter(Boolean).join(" ");
}

/** Those of the folder and the owner, with or without functions. */
const filesOfPart = ({ scope, owner }) => project.files.filter((file) => isWithin(file, scope) && (!owner || ownersOf(file).includes(owner)));

function figuresOf(view) {
  const leaves = leavesInView(view);
  const { flagged, total } = view.scope.shown;
  const files = filtersFunctions(view) ? [...new Set(leaves.map((leaf) => leaf.parent))] : filesOfPart(view);
  const loc = sumOf(files, (file) => data.files.loc[file.row]);
  const lines = filtersFunctions(view) ? "" : `, ${plural(loc, "line")} of code`;
  const topTenth = sumOf(leaves.slice(0, Math.floor(leaves.length / 10)), (leaf) => leaf.total);
  const shares = data.coverage && untestedShares(leaves);
  return {
    "Flagged functions": { figure: wholeNumber(flagged), tone: flagged ? "bad" : "good" },
    Functions: { figure: wholeNumber(leaves.length), note: `in ${plural(files.length, "file")}${lines}` },
    "Expected fixes": { figure: total.toFixed(1), note: topTenth ? `${percent(topTenth / total)} of them in the riskiest tenth` : "the sum of all risks" },
    Duplicated: data.duplication && {
      figure: percent(sumOf(files, (file) => data.duplication.lines[file.row]) / (loc || 1)),
      note: `of the lines ${filtersFunctions(view) ? "in these functions' files" : "of code"} have a copy`,
    },
    "Risky and untested": shares?.isMeasured ? { figure: percent(shares.untested) } : { figure: "unknown", note: "no report measures this code" },
  };
}

function createSummary() {
  const tiles = [...byId("summary").children].map((tile) => {
    const [title, figure, note] = tile.children;
    return { title: title.textContent, figure, note, written: { figure: figure.textContent, tone: figure.classList[1] ?? "", note: note.textContent } };
  });
  const changed = changeDetector();
  return (view) => {
    if (!changed(view.scope, view.passing)) return;
    document.querySelector("main").classList.toggle("narrowed", isNarrowed(view));
    replaceContent(byId("shown"), isNarrowed(view) && [html("b", {}, "Shown"), `: ${describeView(view)}. `]);
    const figures = figuresOf(view);
    for (const { title, figure, note, written } of tiles.filter((tile) => tile.title in figures)) {
      const now = { ...written, ...(isNarrowed(view) && figures[title]) };
      Object.assign(figure, { textContent: now.figure, className: `figure ${now.tone}` });
      note.textContent = now.note;
    }
  };
}
