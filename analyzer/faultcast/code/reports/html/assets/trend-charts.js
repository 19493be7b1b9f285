// Risk over time, and the forecast beside the fixes that came.

const CHART = { width: 390, height: 140, left: 34, right: 382, top: 8, bottom: 120 };

/** `draw` gets the scales of date and value. Pointing at a date shows `readOut` of its point. */
function timeChart(title, points, most, keys, draw, readOut) {
  const { width, height, left, right, top, bottom } = CHART;
  const [first, last] = [points[0], points.at(-1)].map(({ date }) => Date.parse(date));
  const power = 10 ** Math.floor(Math.log10(most || 1)), ceiling = power * [1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8, 10].find((step) => step * power >= most);
  const x = ({ date }) => left + ((right - left) * (Date.parse(date) - first)) / (last - first || 1);
  const y = (value) => bottom - ((bottom - top) * value) / ceiling;
  const onpointermove = (event) => {
    const { x: at } = new DOMPoint(event.clientX, event.clientY).matrixTransform(event.currentTarget.getScreenCTM().inverse());
    const [heading, line] = readOut((point) => x(point) - at);
    showTip(event, html("b", {}, heading), html("small", {}, line));
  };
  return [
    html("h3", {}, title),
    svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title, onpointermove, onpointerleave: hideTip },
      [0, ceiling / 2, ceiling].map((value) => [
        svg("line", { x1: left, x2: right, y1: y(value), y2: y(value) }),
        svg("text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, value < 1000 ? Number(value.toPrecision(3)) : `${value / 1000}k`),
      ]),
      svg("text", { x: left, y: height - 4 }, points[0].date),
      svg("text", { x: right, y: height - 4, "text-anchor": "end" }, points.at(-1).date),
      draw(x, y)),
    html("p", { class: "keys quiet" }, keys.map((key, at) => html("span", { class: at ? "second" : "first" }, key))),
  ];
}

function riskChart(points) {
  const most = Math.max(...points.flatMap((point) => [point.expected_fixed, point.from_code]));
  const draw = (x, y) => [["from_code", "second"], ["expected_fixed", "first"]].map(([key, name]) =>
    svg("polyline", { class: name, points: points.map((point) => `${x(point)},${y(point[key])}`).join(" ") }));
  return timeChart("Expected fixes", points, most, ["code and history", "code alone"], draw, (offset) => {
    const point = points.reduce((a, b) => (Math.abs(offset(b)) < Math.abs(offset(a)) ? b : a));
    return [point.date, `${amount(point.expected_fixed)} expected fixes; ${whole(point.flagged)} of ${plural(point.functions, "function")} flagged`];
  });
}

function forecastChart(points) {
  const periods = points.slice(0, -1).map((point, at) => ({ ...point, next: points[at + 1] }));
  if (periods.some(({ forecast }) => forecast === null)) return null;
  const most = Math.max(...periods.flatMap(({ forecast, actual }) => [forecast, actual]));
  const draw = (x, y) => periods.map((period) => {
    const room = x(period.next) - x(period);
    const bar = (value, name, shift) => svg("rect", { class: name, x: x(period) + shift * room, width: 0.36 * room, y: y(value), height: y(0) - y(value) });
    return [bar(period.forecast, "second", 0.12), bar(period.actual, "first", 0.52)];
  });
  return timeChart("Functions fixed in each period", points, most, ["fixed", "forecast"], draw, (offset) => {
    const { date, next, forecast, actual } = periods.findLast((period) => offset(period) <= 0) ?? periods[0];
    return [`${date} to ${next.date}`, `${amount(forecast)} forecast, ${whole(actual)} fixed`];
  });
}
