// The tabs beside the map. On a narrow screen the details are no tab, but a sheet over the foot of the page.

const PANELS = [
  { key: "plan", title: "Plan", build: planList, isOffered: Boolean(data.plan) },
  { key: "files", title: "Files", build: fileList },
  { key: "untested", title: "Untested", build: untestedList, isOffered: Boolean(data.coverage) },
  { key: "owners", title: "Owners", build: ownerList, isOffered: data.owners.length > 0 },
  { key: "trend", title: "Trend", build: trendPanel, isOffered: data.hasHistory },
  { key: "backtest", title: "Backtest", build: backtestPanel, isOffered: data.hasHistory },
];

const isNarrow = () => matchMedia("screen and (max-width: 960px)").matches;

/** The style sheet keeps the room that the sheet covers out of scrolling. */
const keepInSight = (element) => isNarrow() && element?.scrollIntoView({ block: "nearest", inline: "nearest" });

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
      go({ asked: false });
      if (hadFocus) (opener?.isConnected ? opener : document.querySelector("#functions [tabindex='0']"))?.focus();
    },
  };
}

function createSide(actions) {
  const panels = PANELS.filter(({ isOffered = true }) => isOffered);
  const side = byId("side"), holder = byId("panel");
  let shown = [];
  const tabOf = (key, title, changes) =>
    html("button", { role: "tab", "data-tab": key, onclick: () => actions.go(changes) }, title);
  const tabs = [...panels.map(({ key, title }) => tabOf(key, title, { tab: key, asked: false })), tabOf("details", "Details", { asked: true })];
  replaceContent(byId("tabs"), tabs);
  byId("tabs").addEventListener("keydown", (event) => {
    const offered = tabs.filter((tab) => tab.checkVisibility());
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = step && offered.at((offered.indexOf(event.target) + step) % offered.length);
    next?.focus();
    next?.click();
  });

  let latest;
  function update(view) {
    latest = view;
    const panel = panels.find(({ key }) => key === view.tab);
    const { key, build } = panel ?? panels[0];
    const showsDetails = !isNarrow() && (view.asked || !panel);
    side.classList.toggle("details", showsDetails);
    for (const tab of tabs) {
      const isChosen = tab.dataset.tab === (showsDetails ? "details" : key);
      Object.assign(tab, { ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 });
    }
    const wanted = [key, view.scope, view.passing];
    if (showsDetails || wanted.every((part, at) => part === shown[at])) return;
    const focused = holder.contains(document.activeElement) && document.activeElement.textContent;
    shown = wanted;
    replaceContent(holder, build(view, actions));
    if (focused) [...holder.querySelectorAll("button")].find((button) => button.textContent === focused)?.focus();
  }
  matchMedia("(max-width: 960px)").addEventListener("change", () => update(latest));
  return update;
}
