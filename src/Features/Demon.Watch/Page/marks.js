// What uPlot does not draw itself: markers with error bars, levels, and a colour map. All sizes here are in the canvas's pixels.

export const isMarked = series => ["Dots", "Rings", "JoinedDots"].includes(series.mark) || series.x.length === 1;

export const themeColour = name => getComputedStyle(document.body).getPropertyValue(name);

export const colourOf = series => series.colour ?? themeColour("--ink");

export function rangeOf(values) {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value === null) continue;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return [least, most];
}

export function drawMarks(chart, figure) {
  inPanel(chart, () => {
    for (const series of figure.series) {
      chart.ctx.strokeStyle = chart.ctx.fillStyle = colourOf(series);
      if (series.mark === "Level") drawLevel(chart, series);
      else if (isMarked(series)) drawMarkers(chart, series);
    }
  });
}

export function drawMap(chart, { map, x, y }) {
  const [least, most] = rangeOf(map.cells);
  const left = column => Math.round(chart.valToPos(x.min + (x.max - x.min) * column / map.columns, "x", true));
  const bottom = row => Math.round(chart.valToPos(y.min + (y.max - y.min) * row / map.rows, "y", true));
  inPanel(chart, () => map.cells.forEach((value, i) => {
    if (value === null) return;
    const [column, row] = [Math.floor(i / map.rows), i % map.rows];
    chart.ctx.fillStyle = map.colours[Math.round((map.colours.length - 1) * (value - least) / (most - least || 1))];
    chart.ctx.fillRect(left(column), bottom(row + 1), left(column + 1) - left(column), bottom(row) - bottom(row + 1));
  }));
}

/** The value of the map's cell at a point; null where it is blank. */
export function mapValue({ map, x, y }, atX, atY) {
  const column = Math.floor(map.columns * (atX - x.min) / (x.max - x.min));
  const row = Math.floor(map.rows * (atY - y.min) / (y.max - y.min));
  const inside = column >= 0 && column < map.columns && row >= 0 && row < map.rows;
  return inside ? map.cells[column * map.rows + row] : null;
}

function inPanel({ ctx, bbox }, draw) {
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.lineWidth = 1.5 * devicePixelRatio;
  ctx.setLineDash([]);
  draw();
  ctx.restore();
}

function drawLevel(chart, series) {
  if (series.y.length === 0) return;
  const { ctx, bbox } = chart;
  const height = chart.valToPos(series.y[0], "y", true);
  ctx.setLineDash([2 * devicePixelRatio, 3 * devicePixelRatio]);
  ctx.beginPath();
  ctx.moveTo(bbox.left, height);
  ctx.lineTo(bbox.left + bbox.width, height);
  ctx.stroke();
  ctx.setLineDash([]);
}

function drawMarkers(chart, series) {
  const { ctx } = chart;
  const radius = (series.x.length > 40 ? 2.5 : 4) * devicePixelRatio;
  const height = value => chart.valToPos(value, "y", true);
  series.x.forEach((x, i) => {
    const across = chart.valToPos(x, "x", true);
    const error = series.error?.[i] ?? 0;
    ctx.beginPath();
    ctx.moveTo(across, height(series.y[i] - error));
    ctx.lineTo(across, height(series.y[i] + error));
    ctx.stroke();
    ctx.beginPath();
    ctx.arc(across, height(series.y[i]), radius, 0, 2 * Math.PI);
    if (series.mark === "Rings") ctx.stroke();
    else ctx.fill();
  });
}
