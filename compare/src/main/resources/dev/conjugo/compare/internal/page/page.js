// Draws each figure from the JSON beside it, which Chart.java writes.
"use strict";

const FONT = { fontFamily: "Times New Roman, Liberation Serif, Times, serif", fontSize: 14, color: "#111" };
// Okabe and Ito's colours. The three lists have coprime lengths, so that no two series look alike.
const COLOURS = ["#000000", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES = ["solid", [7, 3], [2, 2], [8, 3, 2, 3], [12, 4]];
const MARKERS = ["circle", "emptyRect", "triangle", "emptyDiamond", "rect", "emptyCircle", "diamond", "emptyTriangle"];
const MARKERS_PER_LINE = 6;
const LEGEND_ROW = 21;

const pick = (list, k) => list[k % list.length];
const rounded = (value) => String(Number(value.toPrecision(5)));
const superscript = (k) => [...String(k)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c])).join("");
const tick = (v) => (v !== 0 && (Math.abs(v) >= 1e7 || Math.abs(v) < 1e-4) ? v.toExponential() : rounded(v));
const same = (v) => v;

// Logarithms are taken here, so that ticks fall on whole powers and zeros can be left out.
const SCALES = {
  LINEAR: { to: same, from: same, tick, options: {} },
  COUNT: { to: same, from: same, tick: String, options: { minInterval: 1 } },
  SHARE: { to: same, from: same, tick: (v) => v.toFixed(1), options: { min: 0, max: 1 } },
  LOG2: { to: Math.log2, from: (v) => 2 ** v, tick: (v) => tick(2 ** v), options: { minInterval: 1, scale: true } },
  LOG10: { to: Math.log10, from: (v) => 10 ** v, tick: (v) => "10" + superscript(v), options: { minInterval: 1, scale: true } },
};

function axis({ label, scale }, nameGap) {
  return {
    type: "value",
    name: label,
    nameLocation: "middle",
    nameGap,
    nameTextStyle: { ...FONT, fontSize: 15 },
    axisLine: { show: true, onZero: false, lineStyle: { color: "#111" } },
    axisTick: { show: true },
    axisLabel: { ...FONT, margin: 11, formatter: SCALES[scale].tick },
    splitLine: { lineStyle: { color: "#e6e6e6" } },
    ...SCALES[scale].options,
  };
}

function level(spec, key) {
  const at = spec.level?.value == null ? NaN : SCALES[spec.y.scale].to(spec.level.value);
  if (!Number.isFinite(at)) return undefined;
  const position = key === "yAxis" ? "insideStartTop" : "end";
  return {
    silent: true,
    symbol: "none",
    precision: 12,
    lineStyle: { color: "#555", type: [4, 3], width: 1 },
    label: { ...FONT, fontSize: 13, position, formatter: () => spec.level.label },
    data: [{ [key]: at }],
  };
}

// A few points of a line, staggered from series to series so that lines that coincide both show.
function markerPoints(points, isStep, phase) {
  if (points.length === 0 || (!isStep && points.length <= 2 * MARKERS_PER_LINE)) return points;
  const [first, last] = [points[0][0], points.at(-1)[0]];
  return Array.from({ length: MARKERS_PER_LINE }, (_, k) => {
    const x = first + ((last - first) * (k + phase)) / MARKERS_PER_LINE;
    const before = points.findLast((point) => point[0] <= x);
    return isStep ? [x, before[1]] : before;
  });
}

function lineOptions(spec) {
  const [x, y] = [SCALES[spec.x.scale], SCALES[spec.y.scale]];
  const isStep = spec.kind === "steps";
  const series = spec.series.flatMap((one, k) => {
    const points = one.x
      .map((at, j) => [x.to(at ?? NaN), y.to(one.y[j] ?? NaN)])
      .filter((point) => point.every(Number.isFinite));
    const look = { name: one.name, type: "line", color: pick(COLOURS, k), symbol: pick(MARKERS, k), symbolSize: 7 };
    const marked = spec.series.length > 1 || points.length <= 2 * MARKERS_PER_LINE;
    const markers = marked ? markerPoints(points, isStep, (k + 0.5) / spec.series.length) : [];
    return [
      { ...look, data: points, step: isStep && "end", showSymbol: false, clip: false, lineStyle: { width: 1.5, type: pick(DASHES, k) } },
      { ...look, data: markers, clip: false, lineStyle: { opacity: 0 } },
    ];
  });
  const markLine = level(spec, "yAxis");
  // The invisible point keeps the rule within the axis.
  if (markLine) series.push({ type: "line", symbol: "none", silent: true, markLine, data: [[series[0]?.data[0]?.[0] ?? 0, markLine.data[0].yAxis]] });
  const describe = ({ seriesName, value }) => `${seriesName}: ${rounded(y.from(value[1]))} at ${rounded(x.from(value[0]))}`;
  return {
    height: 370,
    xAxis: { ...axis(spec.x, 32), ...(isStep && { min: "dataMin", max: "dataMax" }) },
    yAxis: axis(spec.y, 46),
    grid: { left: 66, bottom: 54 },
    tooltip: { formatter: (item) => echarts.format.encodeHTML(describe(item)) },
    series,
  };
}

function barOptions(spec) {
  const series = spec.series.map((one, k) => ({
    name: one.name,
    type: "bar",
    data: one.y,
    barGap: 0,
    color: pick(["#0072b2", "#f3c178", "#ffffff", "#009e73", "#cccccc"], k),
    itemStyle: { borderColor: "#111", borderWidth: 0.6 },
    label: { ...FONT, fontSize: 12, show: true, position: "right", formatter: ({ value }) => (value == null ? "" : String(Number(value.toPrecision(3)))) },
    markLine: k === 0 ? level(spec, "xAxis") : undefined,
  }));
  return {
    height: 80 + spec.categories.length * (10 + 14 * series.length),
    xAxis: axis(spec.y, 30),
    yAxis: { type: "category", data: spec.categories, inverse: true, axisLabel: { ...FONT, interval: 0 } },
    grid: { left: 8, bottom: 30, containLabel: true },
    aria: { enabled: series.length > 1, label: { enabled: false }, decal: { show: true } },
    series,
  };
}

function cellOptions(spec) {
  const values = spec.series[0].y;
  const known = values.filter((value) => value != null);
  const width = spec.columns.length;
  const along = (labels, name, gap) => ({ ...axis(name, gap), type: "category", data: labels, splitLine: { show: false } });
  // The plot is 354 pixels wide, and keeps the grid's shape unless that is far from square.
  const shape = Math.min(1.5, Math.max(0.8, spec.rows.at(-1) / spec.columns.at(-1)));
  return {
    height: 54 + 354 * shape,
    xAxis: along(spec.columns, spec.x, 32),
    yAxis: along(spec.rows, spec.y, 46),
    grid: { left: 66, bottom: 54, right: 120 },
    // Viridis, which keeps its order in grey.
    visualMap: {
      min: Math.min(...known),
      max: Math.max(...known),
      inRange: { color: ["#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"] },
      calculable: true,
      formatter: tick,
      right: 0,
      top: "middle",
      itemHeight: 260,
      textStyle: FONT,
    },
    tooltip: { formatter: ({ value }) => `[${spec.rows[value[1]]}, ${spec.columns[value[0]]}]: ${rounded(value[2])}` },
    series: [{ type: "heatmap", progressive: 0, data: values.map((value, k) => [k % width, Math.floor(k / width), value]) }],
  };
}

function legendRows(names, width) {
  let rows = 1;
  let used = 0;
  for (const name of names) {
    const needed = 50 + echarts.format.getTextRect(name, `${FONT.fontSize}px ${FONT.fontFamily}`).width;
    if (used > 0 && used + needed > width) [rows, used] = [rows + 1, 0];
    used += needed;
  }
  return rows;
}

function save(svg, name) {
  const link = document.createElement("a");
  link.href = "data:image/svg+xml;charset=utf-8," + encodeURIComponent(new XMLSerializer().serializeToString(svg));
  link.download = name;
  link.click();
}

document.querySelectorAll("figure").forEach((figure, number) => {
  figure.querySelector("button").onclick = () => save(figure.querySelector("svg"), `figure-${number + 1}.svg`);
  const box = figure.querySelector(".chart");
  if (!box) return;
  const spec = JSON.parse(figure.querySelector("script").textContent);
  const { height, grid, ...options } = ({ bars: barOptions, cells: cellOptions }[spec.kind] ?? lineOptions)(spec);
  const names = spec.series.map((one) => one.name);
  const top = 20 + (names.length > 1 ? LEGEND_ROW * legendRows(names, box.clientWidth - 70) : 0);
  echarts.init(box, null, { renderer: "svg", height: height + top }).setOption({
    ...options,
    animation: false,
    backgroundColor: "#fff",
    grid: { right: 30, ...grid, top },
    legend: { show: names.length > 1, data: names, top: 2, left: 56, itemWidth: 34, itemHeight: 9, textStyle: FONT },
  });
});
