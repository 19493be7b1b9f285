// Joins the parts of the page. They share one view, which the address holds: see `firstView`.

function start() {
  const view = firstView();
  const filtersChanged = changeDetector();

  function show(changes) {
    hideTip();
    Object.assign(view, changes);
    if (filtersChanged(view.search, view.flagged, view.untested, view.owner)) {
      view.passing = passing(view);
      addUpShown(project.root, view.passing);
    }
    Object.assign(byId("remark"), { textContent: view.remark, hidden: !view.remark });
    for (const update of updates) update(view);
  }

  function go(changes, series) {
    show({ remark: "", page: null, ...changes });
    keepInAddress(view, series);
  }

  const actions = {
    go,
    select: (chosen, series) => go({ chosen, detailsOpen: true }, series),
    zoom: (scope, chosen = scope) => go({ scope, chosen, detailsOpen: false }),
  };
  byId("without-script").remove();
  byId("explorer").hidden = byId("filters").hidden = false;
  const focus = createFocus(actions);
  const parts = [createTrail, createFilters, createSummary, createTreemap, createTable, createSide, createDetail, createGraph];
  const updates = parts.map((create) => create({ ...actions, ...focus }));
  followAddress(show);
  drawReliabilityCurve(data.perRun);

  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.target.matches("select")) return;
    if (event.key === "Escape" && !(event.target === byId("search") && event.target.value)) {
      if (view.detailsOpen && (isNarrow() || byId("detail").contains(event.target))) focus.close();
      else if (view.scope.parent) actions.zoom(view.scope.parent);
    }
    if (event.key === "/" && event.target !== byId("search")) {
      event.preventDefault();
      byId("search").focus();
    }
  });
}

start();
