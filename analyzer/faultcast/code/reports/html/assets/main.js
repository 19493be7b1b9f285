// Joins the views. They share a scope (the folder or file in view) and a chosen node; the address holds both.

function start() {
  const view = { scope: project.root, chosen: project.leaves[0], asked: false };
  const nameOf = (node) => (node.children ? node.path : `${placeOf(node)}::${node.name}`);

  function show(changes) {
    Object.assign(view, changes);
    for (const update of updates) update(view);
  }

  function go(changes) {
    hideTip();
    show(changes);
    try {
      history.replaceState(null, "", `#${new URLSearchParams({ in: view.scope.path, show: nameOf(view.chosen) })}`);
    } catch {
      // A sandboxed frame may not change its address.
    }
  }

  function followAddress() {
    const wanted = new URLSearchParams(location.hash.slice(1));
    const find = (name, node = project.root) => {
      if (nameOf(node) === name) return node;
      if (!node.children || !name?.startsWith(node.path)) return null;
      return node.children.reduce((found, child) => found ?? find(name, child), null);
    };
    const [scope, chosen] = [find(wanted.get("in")), find(wanted.get("show"))];
    show({ scope: scope?.children ? scope : project.root, chosen: chosen ?? project.leaves[0], asked: Boolean(chosen) });
  }

  const actions = {
    select: (chosen) => go({ chosen, asked: true }),
    zoom: (scope, chosen = scope) => go({ scope, chosen, asked: false }),
  };
  byId("without-script").remove();
  byId("explorer").hidden = false;
  const updates = [createTreemap, createTable, createDetail, createGraph].map((create) => create(actions));
  followAddress();
  drawCurve(data.perRun);

  addEventListener("hashchange", followAddress);
  addEventListener("keydown", (event) => {
    if (event.target.matches("input[type=search], select") || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape" && view.scope.parent) actions.zoom(view.scope.parent);
    if (event.key === "/") {
      event.preventDefault();
      byId("search").focus();
    }
  });
}

start();
