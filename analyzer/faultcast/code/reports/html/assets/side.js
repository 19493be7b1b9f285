// The tabs beside the map. On a narrow screen the details are no tab, but a sheet over the foot of the page.

const PANELS = [
  { key: "plan", title: "Plan", build: planList, isOffered: Boolean(data.plan) },
  { key: "files", title: "Files", build: fileList },
  { key: "untested", title: "Untested", build: untestedList, isOffered: Boolean(data.coverage) },
  { key: "copies", title: "Copies", build: duplicateList, isOffered: duplicates.length > 0 },
  { key: "owners", title: "Owners", build: ownerList, isOffered: data.owners.length > 0 },
  { key: "trend", title: "Trend", build: trendPanel, isOffered: data.hasHistory },
  { key: "backtest", title: "Backtest", build: backtestPanel, isOffered: data.hasHistory },
];

const isNarrow = () => matchMedia("screen and (max-width: 960px)").matches;

/** The style sheet keeps the room that the sheet covers out of scrolling. */
const keepInSight = (element) => isNarrow() && element?.scrollIntoView({ block: "nearest", inline: "nearest" });

/** For a tab that needs `--full`: how to get its data, or why there is none. Null if the data is there. */
function explainMissing(part, about) {
  if (part) return typeof part === "string" ? [html("p", {}, about), quietText(part)] : null;
  const ask = () => frameElement.dispatchEvent(new Event("wantfull"));
  return [
    html("p", {}, about),
    route ? html("button", { onclick: ask }, "Work it out") : quietText("To add it, make the report with ", html("code", {}, "--full"), "."),
  ];
}

/** Opening the details takes the focus there, and closing them gives it back. */
function createFocus({ go, select }) {
  let opener;
  return {
    open(node) {
      const from = document.activeElement;
      if (!byId("detail").contains(from)) opener = from;
      select(node);
      keepInSight(opener);
      byId("detail").focus({ preventScroll: true });
    },
    close() {
      const hadFocus = byId("detail").contains(document.activeElement);
      go({ detailsOpen: false });
      if (hadFocus) (opener?.isConnected ? opener : document.querySelector("#functions [tabindex='0']"))?.focus();
    },
  };
}

function createSide(actions) {
  const panels = PANELS.filter(({ isOffered = true }) => isOffered);
  const side = byId("side"), holder = byId("panel");
  const tabOf = (key, title, changes) =>
    html("button", { role: "tab", "data-tab": key, onclick: () => actions.go(changes) }, title);
  const tabs = [...panels.map(({ key, title }) => tabOf(key, title, { tab: key, detailsOpen: false })), tabOf("details", "Details", { detailsOpen: true })];
  replaceContent(byId("tabs"), tabs);
  byId("tabs").addEventListener("keydown", (event) => {
    const offered = tabs.filter((tab) => tab.checkVisibility());
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = step && offered.at((offered.indexOf(event.target) + step) % offered.length);
    next?.focus();
    next?.click();
  });

  // Each tab keeps its own content and scroll position for as long as what it shows stays the same.
  const pages = new Map(panels.map(({ key }) => [key, { content: html("div"), changed: changeDetector(), scrolled: 0 }]));
  let latest, current;
  function update(view) {
    latest = view;
    const panel = panels.find(({ key }) => key === view.tab);
    const { key, build } = panel ?? panels[0];
    const showsDetails = !isNarrow() && (view.detailsOpen || !panel);
    if (current) current.scrolled = holder.scrollTop;
    side.classList.toggle("details", showsDetails);
    for (const tab of tabs) {
      const isChosen = tab.dataset.tab === (showsDetails ? "details" : key);
      Object.assign(tab, { ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 });
    }
    current = showsDetails ? null : pages.get(key);
    if (!current) return;
    if (current.changed(view.scope, view.passing, key === "trend" && view.since)) {
      const nameOf = (control) => control.id || control.textContent;
      const focused = holder.contains(document.activeElement) && nameOf(document.activeElement);
      replaceContent(current.content, build(view, actions));
      current.scrolled = 0;
      if (focused) [...holder.querySelectorAll("button, select")].find((control) => nameOf(control) === focused)?.focus();
    }
    if (holder.firstChild !== current.content) holder.replaceChildren(current.content);
    holder.scrollTop = current.scrolled;
  }
  matchMedia("(max-width: 960px)").addEventListener("change", () => update(latest));
  return update;
}
