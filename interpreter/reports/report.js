"use strict";
const COLOURS = ["#1b5e9b", "#e08a2c", "#3f9a6b", "#c24b4b", "#7d63b0", "#8c6a4f", "#d983b5", "#6f7f8f", "#b5b53a", "#46b1c2", "#9dc3e6", "#f2c48d"];
const WIDTH = 920, LEFT = 58, RIGHT = 10, TOP = 10, BOTTOM = 22;

function add(parent, tag, attributes = {}, text = "") {
  const drawn = parent instanceof SVGElement || tag === "svg";
  const element = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function roundTicks(low, high) {
  const rough = (high - low) / 5, size = 10 ** Math.floor(Math.log10(rough));
  const step = size * [1, 2, 5, 10].find(factor => factor * size >= rough), ticks = [];
  for (let count = Math.ceil(low / step); count * step <= high; count++) ticks.push(+(count * step).toPrecision(12));
  return ticks;
}

function makeChart(holder, chart, dates, view, height) {
  const frame = add(holder, "div", {class: "chart"});
  add(frame, "h4", {}, chart.title);
  const svg = add(frame, "svg", {viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": chart.title});
  const readout = add(frame, "div", {class: "readout"});
  const tops = [];
  for (const series of chart.series) {
    const below = chart.stacked && tops.at(-1);
    tops.push(below ? series.values.map((value, at) => below[at] + (value || 0)) : series.values);
  }
  const x = at => LEFT + (WIDTH - LEFT - RIGHT) * (at - view.first) / Math.max(view.last - view.first, 1);
  let cursor, band;

  function draw() {
    svg.replaceChildren();
    let low = chart.stacked ? 0 : Infinity, high = chart.stacked ? 0 : -Infinity;
    for (const values of tops) for (let at = view.first; at <= view.last; at++) {
      if (values[at] !== null) { low = Math.min(low, values[at]); high = Math.max(high, values[at]); }
    }
    if (!(high > low)) [low, high] = low === high ? [low - 1, high + 1] : [0, 1];
    const y = value => (height - BOTTOM - (height - TOP - BOTTOM) * (value - low) / (high - low)).toFixed(1);
    for (const tick of roundTicks(low, high)) {
      add(svg, "line", {x1: LEFT, x2: WIDTH - RIGHT, y1: y(tick), y2: y(tick), stroke: "#e6eaee"});
      add(svg, "text", {x: LEFT - 7, y: +y(tick) + 4, "text-anchor": "end"}, tick.toLocaleString("en-US", {maximumFractionDigits: 8}) + chart.unit);
    }
    const span = view.last - view.first, letters = span > 700 ? 4 : span > 60 ? 7 : 10, marks = [];
    for (let at = view.first + 1; at <= view.last; at++) if (dates[at].slice(0, letters) !== dates[at - 1].slice(0, letters)) marks.push(at);
    marks.filter((at, count) => count % Math.ceil(marks.length / 11) === 0 && x(at) < WIDTH - 25)
      .forEach(at => add(svg, "text", {x: x(at), y: height - 5, "text-anchor": "middle"}, dates[at].slice(0, letters)));
    tops.map((values, number) => {
      let path = "";
      for (let at = view.first; at <= view.last; at++) {
        if (values[at] !== null) path += `${path && values[at - 1] !== null ? "L" : "M"}${x(at).toFixed(1)} ${y(values[at])}`;
      }
      return chart.stacked
        ? {d: `${path}V${y(0)}H${LEFT}Z`, fill: COLOURS[number], opacity: tops.length > 1 ? 1 : 0.45}
        : {d: path, fill: "none", stroke: COLOURS[number], "stroke-width": 1.4};
    }).reverse().forEach(attributes => add(svg, "path", attributes));
    band = add(svg, "rect", {y: TOP, height: height - TOP - BOTTOM, width: 0, fill: "#1b5e9b", opacity: 0.15});
    cursor = add(svg, "line", {y1: TOP, y2: height - BOTTOM, stroke: "#1c2530", "stroke-width": 0.6});
    point(view.last);
  }

  function point(at) {
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, x(at));
    readout.replaceChildren();
    add(readout, "b", {}, dates[at]);
    chart.series.forEach((series, number) => {
      const entry = add(readout, "span"), value = series.values[at];
      add(entry, "i").style.background = COLOURS[number];
      entry.append(`${series.name} ${value === null ? "missing" : value.toFixed(chart.decimals) + chart.unit}`);
    });
  }

  function dayUnder(event) {
    const box = svg.getBoundingClientRect(), share = ((event.clientX - box.left) / box.width * WIDTH - LEFT) / (WIDTH - LEFT - RIGHT);
    return view.first + Math.round(Math.min(Math.max(share, 0), 1) * (view.last - view.first));
  }

  let dragged = null;
  svg.onpointerdown = event => { dragged = dayUnder(event); };
  svg.onpointerleave = () => { dragged = null; band.setAttribute("width", 0); };
  svg.onpointermove = event => {
    const at = dayUnder(event);
    view.charts.forEach(other => other.point(at));
    band.setAttribute("x", x(Math.min(dragged ?? at, at)));
    band.setAttribute("width", Math.abs(x(at) - x(dragged ?? at)));
  };
  svg.onpointerup = event => {
    const at = dayUnder(event), from = dragged ?? at;
    dragged = null;
    if (Math.abs(at - from) > 2) view.show(Math.min(at, from), Math.max(at, from));
  };
  svg.ondblclick = () => view.show(0, dates.length - 1);
  return {draw, point};
}

const held = document.getElementById("chart-data");
if (held) {
  const data = JSON.parse(held.textContent), dates = data.days.map(day => new Date(day * 864e5).toISOString().slice(0, 10));
  const view = {show(first, last) { Object.assign(view, {first, last}); view.charts.forEach(chart => chart.draw()); }};
  view.charts = data.charts.map((chart, number) => makeChart(document.getElementById("charts"), chart, dates, view, number ? 170 : 290));
  view.show(0, dates.length - 1);
}

for (const box of document.querySelectorAll(".diagram a")) {
  const lines = [...box.ownerSVGElement.querySelectorAll("path")].filter(line => [line.dataset.from, line.dataset.to].includes(box.dataset.name));
  box.onpointerenter = () => lines.forEach(line => line.classList.add("traced"));
  box.onpointerleave = () => lines.forEach(line => line.classList.remove("traced"));
}
