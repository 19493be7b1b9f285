// The charts: risk over time, the forecast beside the fixes that came, and the chance of runs without a failure.

const CHART = { width: 390, height: 158, left: 48, right: 382, top: 8, bottom: 122 };

/**
 * `draw` gets the scales of date and value. Each of `readings` is a moment and its values in words: a pointer,
 * a finger or the arrow keys choose the one that is written under the chart.
 */
function timeChart({ title, unit, points, most, keys, draw, readings }) {
  const { width, height, left, right, top, bottom } = CHART;
  const [first, last] = [points[0], points.at(-1)].map(({ date }) => Date.parse(date));
  const power = 10 ** Math.floor(Math.log10(most || 1)), ceiling = power * [1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8, 10].find((step) => step * power >= most);
  const xAt = (moment) => left + ((right - left) * (moment - first)) / (last - first || 1);
  const y = (value) => bottom - ((bottom - top) * value) / ceiling;
  const cursor = svg("line", { class: "cursor", y1: top, y2: bottom });
  const caption = html("p", { class: "reading" });
  let current;

  function read(at) {
    current = Math.max(0, Math.min(readings.length - 1, at));
    const { moment, heading, values } = readings[current];
    fillElement(cursor, { x1: xAt(moment), x2: xAt(moment) }, []);
    fillElement(chart, { "aria-valuenow": current, "aria-valuetext": `${heading}: ${values}` }, []);
    replaceContent(caption, html("b", {}, heading), html("small", {}, values));
  }
  const onpointermove = (event) => {
    const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
    const distances = readings.map(({ moment }) => Math.abs(xAt(moment) - x));
    read(distances.indexOf(Math.min(...distances)));
  };
  const onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    if (step) event.preventDefault(), read(current + step);
  };
  const slider = { role: "slider", tabindex: 0, "aria-label": title, "aria-valuemin": 0, "aria-valuemax": readings.length - 1 };
  const chart = svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, ...slider, onpointermove, onpointerdown: onpointermove, onkeydown },
    [0, ceiling / 2, ceiling].map((value) => [
      svg("line", { x1: left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, value < 1000 ? Number(value.toPrecision(3)) : `${value / 1000}k`),
    ]),
    ["start", "middle", "end"].map((anchor, at) => {
      const x = left + ((right - left) * at) / 2, date = new Date(first + ((last - first) * at) / 2).toISOString().slice(0, 10);
      return [svg("line", { x1: x, x2: x, y1: bottom, y2: bottom + 4 }), svg("text", { x, y: bottom + 16, "text-anchor": anchor }, date)];
    }),
    svg("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, "date"),
    svg("text", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, unit),
    cursor,
    draw(({ date }) => xAt(Date.parse(date)), y));
  read(Infinity);
  return [html("h3", {}, title), html("p", { class: "keys quiet" }, keys.map((key, at) => html("span", { class: at ? "second" : "first" }, key))), chart, caption];
}

const riskChart = (points) => timeChart({
  title: "Expected fixes",
  unit: "functions",
  points,
  most: Math.max(...points.flatMap((point) => [point.expected_fixed, point.from_code])),
  keys: ["code and history", "code alone"],
  draw: (x, y) => [["from_code", "second"], ["expected_fixed", "first"]].map(([key, name]) =>
    svg("polyline", { class: name, points: points.map((point) => `${x(point)},${y(point[key])}`).join(" ") })),
  readings: points.map((point) => ({
    moment: Date.parse(point.date),
    heading: point.date,
    values: `${amount(point.expected_fixed)} expected, ${amount(point.from_code)} by code alone; ${wholeNumber(point.flagged)} of ${wholeNumber(point.functions)} flagged`,
  })),
});

function forecastChart(points) {
  const periods = points.slice(0, -1).map((point, at) => ({ ...point, next: points[at + 1] }));
  return timeChart({
    title: "Functions fixed in each period",
    unit: "functions",
    points,
    most: Math.max(...periods.flatMap(({ forecast, actual }) => [forecast, actual])),
    keys: ["fixed", "forecast"],
    draw: (x, y) => periods.map((period) => {
      const room = x(period.next) - x(period);
      const bar = (value, name, shift) => svg("rect", { class: name, x: x(period) + shift * room, width: 0.36 * room, y: y(value), height: y(0) - y(value) });
      return [bar(period.forecast, "second", 0.12), bar(period.actual, "first", 0.52)];
    }),
    readings: periods.map(({ date, next, forecast, actual }) => ({
      moment: (Date.parse(date) + Date.parse(next.date)) / 2,
      heading: `${date} to ${next.date}`,
      values: `${amount(forecast)} forecast, ${wholeNumber(actual)} fixed`,
    })),
  });
}

/** The chance of n runs in a row without a failure is the reliability per run to the power of n. */
function drawReliabilityCurve(perRun) {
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
    fillElement(dot, { cx: x(runs), cy: y(chance) }, []);
    fillElement(reading, { x: x(runs) + (anchor === "end" ? -8 : 8), y: Math.max(11, y(chance) - 8), "text-anchor": anchor }, []);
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
