// One figure of the reports, drawn by uPlot. It can be zoomed, keeps its zoom through updates, and shows values under the pointer.
import { colourOf, drawMap, drawMarks, mapValue, rangeOf, themeColour } from "./marks.js";
import { element, number, prose, setText } from "./text.js";

const font = '13px "Demon Sans", sans-serif';
const lineWidths = { Line: 1.8, Dashed: 1.8, Steps: 1.2, JoinedDots: 1.2 };

export class Plot {
  #area = element("div");
  #legend = element("div", "legend");
  #caption = element("figcaption");
  #readout = element("div", "readout");
  #zoomOut = element("button", "zoom-out", "Zoom out");
  #resizing = new ResizeObserver(() => this.#chart?.setSize(this.#size()));
  #chart;
  #layout;
  #onZoom;

  element = element("figure", "", this.#area, this.#zoomOut, this.#legend, this.#caption);
  figure;

  /** The ranges that the reader has chosen, as { x, y }. An axis without one follows the data. */
  zoom = {};

  constructor(onZoom) {
    this.#onZoom = onZoom;
    this.#zoomOut.hidden = true;
    this.#zoomOut.addEventListener("click", () => this.setZoom({}));
    this.#area.addEventListener("dblclick", () => this.setZoom({}));
    this.#area.setAttribute("role", "img");
    this.#resizing.observe(this.element);
  }

  show(figure) {
    this.figure = figure;
    this.#area.setAttribute("aria-label", figure.title);
    setText(this.#caption, figure.caption);
    this.#legend.replaceChildren(...legendOf(figure));

    // uPlot takes new numbers, but needs a new chart for new axes, series or colours.
    const axes = [figure.x, figure.y].map(axis => [axis.label, axis.log]);
    const layout = JSON.stringify([axes, figure.series.map(series => [series.mark, series.colour]), themeColour("--ink")]);
    if (layout === this.#layout) return this.#chart.setData(this.#data());
    this.#layout = layout;
    this.#chart?.destroy();
    this.#chart = new uPlot(this.#options(), this.#data(), this.#area);
    this.#chart.over.append(this.#readout);
    this.#readout.hidden = true;
  }

  setZoom(zoom) {
    this.zoom = zoom;
    this.#zoomOut.hidden = !zoom.x && !zoom.y;
    this.#chart.setData(this.#data());
    this.#onZoom();
  }

  remove() {
    this.#resizing.disconnect();
    this.#chart.destroy();
    this.element.remove();
  }

  #lines() {
    return this.figure.series.filter(series => series.mark in lineWidths);
  }

  /** uPlot needs at least one series, so an empty one comes first. */
  #data() {
    return [null, [[], []], ...this.#lines().map(series => [series.x, series.y])];
  }

  #size() {
    const width = this.element.clientWidth;
    return { width, height: Math.max(240, Math.min(0.56 * width, 340)) };
  }

  #options() {
    const { x, y } = this.figure;
    const facets = [{ scale: "x" }, { scale: "y" }];
    const line = series => ({
      facets,
      stroke: colourOf(series),
      width: lineWidths[series.mark],
      dash: series.mark === "Dashed" ? [6 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
      paths: series.mark === "Steps" ? uPlot.paths.stepped({ align: 1 }) : uPlot.paths.linear(),
      points: { show: false },
    });
    return {
      ...this.#size(),
      mode: 2,
      padding: [8, 24, 0, 0],
      legend: { show: false },
      cursor: { drag: { x: true, y: true, uni: 20, dist: 4, setScale: false }, points: { show: false }, dataIdx: () => null },
      scales: {
        x: { time: false, distr: x.log ? 3 : 1, range: () => this.#xRange() },
        y: { distr: y.log ? 3 : 1, range: () => this.#yRange() },
      },
      axes: [axisOptions(() => this.figure.x, { space: 90, size: 32 }), axisOptions(() => this.figure.y, { size: widthOfTicks })],
      series: [{}, { facets, paths: () => null, points: { show: false } }, ...this.#lines().map(line)],
      hooks: {
        drawAxes: [chart => this.figure.map && drawMap(chart, this.figure)],
        draw: [chart => drawMarks(chart, this.figure)],
        setSelect: [chart => this.#zoomToSelection(chart)],
        setCursor: [chart => this.#showValues(chart)],
      },
    };
  }

  #xRange() {
    return this.zoom.x ?? limits(this.figure.x, this.figure.series.flatMap(series => series.x), 0.03);
  }

  #yRange() {
    if (this.zoom.y) return this.zoom.y;

    // A zoom along x alone gives the whole height to the points in it.
    const [from, to] = this.zoom.x ?? [-Infinity, Infinity];
    const extents = series => series.y.flatMap((y, i) => {
      const inView = series.mark === "Level" ? !this.zoom.x : series.x[i] >= from && series.x[i] <= to;
      const error = series.error?.[i] ?? 0;
      return inView ? [y - error, y + error] : [];
    });
    const inView = this.figure.series.flatMap(extents);
    return limits(this.figure.y, inView.length > 0 ? inView : this.figure.series.flatMap(series => series.y), 0.06);
  }

  #zoomToSelection(chart) {
    const { left, top, width, height } = chart.select;
    chart.setSelect({ width: 0, height: 0 }, false);
    const x = [chart.posToVal(left, "x"), chart.posToVal(left + width, "x")];
    const y = [chart.posToVal(top + height, "y"), chart.posToVal(top, "y")];

    // A drag along one axis selects the whole of the other. Ticks need a range that is wider than rounding.
    const narrows = ([from, to], size, whole) => size < whole - 1 && to - from > 1e-9 * Math.abs(to);
    this.setZoom({
      x: narrows(x, width, chart.over.clientWidth) ? x : this.zoom.x,
      y: narrows(y, height, chart.over.clientHeight) ? y : this.zoom.y,
    });
  }

  #showValues(chart) {
    const { left, top } = chart.cursor;
    const lines = left < 0 ? [] : this.figure.map ? valuesOfMap(chart, this.figure) : valuesOfNearest(chart, this.figure);
    setText(this.#readout, lines.length > 0 ? lines.join("\n") : null);
    const beside = (position, size, whole) => `${position + 12 + size < whole ? position + 12 : Math.max(0, position - 12 - size)}px`;
    this.#readout.style.left = beside(left, this.#readout.offsetWidth, chart.over.clientWidth);
    this.#readout.style.top = beside(top, this.#readout.offsetHeight, chart.over.clientHeight);
  }
}

/** The ends of an axis: those that the figure gives, and else the values' with a margin. */
function limits(axis, values, margin) {
  if (axis.categories) return [-0.5, axis.categories.length - 0.5];
  const positions = axis.log ? values.filter(value => value > 0).map(Math.log10) : values;
  const [least, most] = positions.length > 0 ? rangeOf(positions) : [0, 0];
  const size = Math.max(Math.abs(least), Math.abs(most));
  const room = most - least > 1e-9 * size ? margin * (most - least) : axis.log || size === 0 ? 0.5 : 0.1 * size;
  const valueAt = position => (axis.log ? 10 ** position : position);
  return [axis.min ?? valueAt(least - room), axis.max ?? valueAt(most + room)];
}

const tickText = (axis, value, digits) => (axis.categories ? axis.categories[value] ?? "" : number(value, digits));

function axisOptions(axis, sizes) {
  const grid = { stroke: themeColour("--light-rule"), width: 1 };
  return {
    ...sizes,
    label: axis().label,
    labelFont: font,
    labelSize: 22,
    font,
    stroke: themeColour("--ink"),
    grid,
    ticks: { ...grid, size: 5 },
    values: (_, ticks) => ticks.map(tick => tickText(axis(), tick, 12)),
    ...(axis().log && { splits: (_, __, from, to) => logarithmicTicks(from, to), filter: (_, ticks) => ticks }),
  };
}

/** uPlot's own ticks need an axis that ends on round numbers, and a zoomed one does not. */
function logarithmicTicks(from, to) {
  const multiples = (step, least, most) =>
    Array.from({ length: Math.floor(most / step) - Math.ceil(least / step) + 1 }, (_, i) => (Math.ceil(least / step) + i) * step);
  const decades = Math.log10(to / from);
  if (decades < 0.7) {
    const unit = 10 ** Math.floor(Math.log10((to - from) / 2));
    return multiples((to - from) / unit > 10 ? 5 * unit : (to - from) / unit > 4 ? 2 * unit : unit, from, to);
  }

  const powers = multiples(Math.ceil(decades / 6), Math.log10(from) - 1, Math.log10(to));
  const digits = decades < 2.2 ? [1, 2, 5] : [1];
  return powers.flatMap(power => digits.map(digit => digit * 10 ** power)).filter(tick => tick >= from && tick <= to);
}

function widthOfTicks(_, texts) {
  return 16 + 8.5 * Math.max(3, ...(texts ?? []).map(text => text.length));
}

function legendOf({ series, map }) {
  const entries = series.filter(one => one.inLegend && one.y.length > 0).map(one => {
    const sample = element("i", one.mark);
    sample.style.color = colourOf(one);
    return element("span", "", sample, ...prose(one.label));
  });
  if (!map) return entries;

  const [least, most] = rangeOf(map.cells);
  const colours = element("i", "colours");
  colours.style.background = `linear-gradient(to right, ${map.colours})`;
  return [...entries, element("span", "", ...prose(map.label)), element("span", "", number(least, 3), colours, number(most, 3))];
}

function valuesOfMap(chart, figure) {
  const [x, y] = [chart.posToVal(chart.cursor.left, "x"), chart.posToVal(chart.cursor.top, "y")];
  const value = mapValue(figure, x, y);
  if (value === null) return [];
  return [`${figure.x.label}: ${number(x, 3)}`, `${figure.y.label}: ${number(y, 3)}`, `${figure.map.label}: ${number(value, 3)}`];
}

function valuesOfNearest(chart, figure) {
  let nearest = { distance: Infinity };
  for (const series of figure.series.filter(one => one.mark !== "Level")) {
    series.x.forEach((x, i) => {
      // The pointer's place along x counts most, so that it can follow a curve from above or below.
      const across = chart.valToPos(x, "x") - chart.cursor.left;
      const distance = Math.hypot(across, 0.2 * (chart.valToPos(series.y[i], "y") - chart.cursor.top));
      if (distance < nearest.distance) nearest = { distance, series, i };
    });
  }

  const { series, i } = nearest;
  if (!series) return [];
  const error = series.error?.[i] > 0 ? ` ± ${number(series.error[i], 2)}` : "";
  return [series.label, `${figure.x.label}: ${tickText(figure.x, series.x[i], 6)}`, `${figure.y.label}: ${number(series.y[i])}${error}`];
}
