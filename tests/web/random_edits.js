// Edits the open model at random through its keys, fields and buttons, and reads back only what is on screen.
(seed) => {
  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const pick = (items) => items[Math.floor(random() * items.length)];
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const canvas = document.querySelector(".canvas");
  const press = (key, more) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, code: "", bubbles: true, ...more }));
  const select = (element) => (canvas.focus(), press("Escape"), element?.focus());
  const [nodes, parts] = [() => all(".node", canvas), () => all("[data-id]", canvas)];
  const nameOf = (element) => element.ariaLabel.split(":")[0].replace(/^\w+ /, "");

  function type(input, value) {
    input.value = value;
    for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
  }

  function valueFor({ dataset: { key }, options }) {
    const name = () => nameOf(pick(nodes()));
    if (options) return pick([...options]).value;
    if (key.startsWith("after")) return pick(["", name(), name(), `${name()} ← ${name()}`]);
    if (key.includes("probability")) return pick(["0.5", "0.75", "0.9"]);
    if (key === "name") return pick([..."ABCDEFGH"]);
    return pick(key === "order" ? ["", "1", "2", "3"] : /repairs|at_least/.test(key) ? ["", "0", "1", "2"] : ["", "0", "0.5", "2", "3", "7"]);
  }

  const connect = () => (select(pick(nodes())), press("c"), pick(nodes()).focus(), press("Enter"));
  const act = () => (select(pick(parts())), pick(all(".inspector button[data-key], .inspector .pair > button"))?.click());
  const fill = () => {
    select(random() < 0.15 ? null : pick(parts()));
    const input = pick(all(".inspector :is(input, select)").filter(({ dataset }) => !/time|method|standby|target/.test(dataset.key)));
    if (input?.type === "checkbox") input.click();
    else if (input) type(input, valueFor(input));
    if (random() < 0.5) document.querySelector(".field > button:not([hidden])")?.click();
  };
  const fillMatrix = () => {
    const [drawing, matrix] = all(".toolbar [role=tab]");
    if (!matrix) return act();
    matrix.click();
    type(pick(all(".matrix input")), pick(["", "0", "1.5", "4"]));
    drawing.click();
  };
  const grow = () => (select(pick(nodes())), press("n"), press("c"), pick(nodes()).focus(), press("Enter"));
  const remove = () => (select(pick(parts())), press("Delete"));
  const undo = () => (select(), press("z", { ctrlKey: true }));

  const isBroken = () => /stale|blank/.test(document.querySelector(".results").dataset.state);
  const isLarge = () => nodes().length > 6 || all(".edge", canvas).length > 9;
  for (let step = 0; step < 12; step++) {
    pick([connect, connect, act, act, act, fill, fill, fill, fill, fillMatrix, grow, remove, undo])();
    for (let back = 0; back < 9 && (isBroken() || isLarge()); back++) undo();
  }
  select(), press("l");

  const fields = () => Object.fromEntries(all(".inspector input").map((input) => [input.dataset.key, {
    value: input.value, grey: input.placeholder, remark: input.parentNode.querySelector(".mistake").textContent,
  }]));
  const centre = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 });
  const nodeAt = (point) => nameOf(nodes().find((node) => {
    const { x, y } = centre(node.querySelector(".body").getBBox());
    return Math.hypot(x - point.x, y - point.y) < 1;
  }));
  return () => ({
    model: (select(), fields()),
    parts: parts().map((element) => {
      select(element);
      const wire = element.querySelector(".wire");
      return {
        title: element.ariaLabel.split(":")[0], fields: fields(), isNode: element.matches(".node"), isIdle: element.matches(".idle"),
        isStart: Boolean(element.querySelector(".start")), heads: all(".head", element).length,
        ends: element.matches(".block") && [0, wire.getTotalLength()].map((length) => nodeAt(wire.getPointAtLength(length))),
        isBlamed: (select(), element.matches(".blamed")),
      };
    }),
  });
}
