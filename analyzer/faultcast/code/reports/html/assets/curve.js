// The chance of n runs in a row without a failure: the reliability per run to the power of n.

function drawCurve(perRun) {
  const [figure, note] = [byId("curve"), byId("curve-note")];
  if (!figure) return; // It is shown only when it rests on no assumed value.
  const [left, right, top, bottom] = [44, 830, 14, 190];
  const runsUntil = (chance) => (perRun < 1 ? Math.log(chance) / Math.log(perRun) : 1000);
  const rough = Math.max(1, runsUntil(0.06) / 5);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 3, 4, 5, 8, 10].find((multiple) => multiple * decade >= rough);
  const most = 5 * step;
  const x = (runs) => left + ((right - left) * runs) / most;
  const y = (chance) => bottom - (bottom - top) * chance;
  const short = new Intl.NumberFormat("en", { notation: most > 1e5 ? "compact" : "standard" }).format;

  const points = Array.from({ length: 101 }, (_, at) => `${x((most * at) / 100)},${y(perRun ** ((most * at) / 100))}`);
  const dot = svg("circle", { r: 4 });
  const reading = svg("text", { class: "reading" });
  figure.setAttribute("viewBox", "0 0 860 232");
  replaceContent(
    figure,
    [0, 0.25, 0.5, 0.75, 1].map((chance) => [
      svg("line", { x1: left, x2: right, y1: y(chance), y2: y(chance) }),
      svg("text", { x: left - 8, y: y(chance) + 4, "text-anchor": "end" }, `${chance * 100}%`),
    ]),
    [0, 1, 2, 3, 4, 5].map((at) => svg("text", { x: x(at * step), y: bottom + 18, "text-anchor": "middle" }, short(at * step))),
    svg("text", { x: x(most / 2), y: bottom + 37, "text-anchor": "middle" }, "runs in a row"),
    svg("polygon", { class: "area", points: `${points.join(" ")} ${right},${bottom} ${left},${bottom}` }),
    svg("polyline", { class: "trace", points: points.join(" ") }),
    dot,
    reading,
  );

  function read(near) {
    const runs = Math.round(Math.min(most, Math.max(0, near)));
    const chance = perRun ** runs;
    const anchor = runs > 0.8 * most ? "end" : "start";
    filled(dot, { cx: x(runs), cy: y(chance) }, []);
    filled(reading, { x: x(runs) + (anchor === "end" ? -8 : 8), y: Math.max(11, y(chance) - 8), "text-anchor": anchor }, []);
    reading.textContent = `${percent(chance)} after ${plural(runs, "run")}`;
  }

  figure.addEventListener("pointermove", (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(figure.getScreenCTM().inverse());
    read(((at.x - left) / (right - left)) * most);
  });
  const even = Math.max(1, Math.ceil(runsUntil(0.5)));
  read(even);
  note.textContent = perRun < 1 ? `In this model, a failure is likely within ${plural(even, "run")}` : "No run can fail in this model";
}
