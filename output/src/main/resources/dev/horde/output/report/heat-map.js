// A heat map: a grid of cells whose colours show their values.

/* global formatValue, indices, viridis */
/* exported heatMapSpec */

const MISSING_VALUE_COLOUR = "#dddddd";

/** Returns the edges of cells with these centres. An edge is halfway between two centres on the axis's scale. */
function cellEdges(centres, log) {
  const interpolate = (a, b, fraction) => (log ? a * (b / a) ** fraction : a + (b - a) * fraction);
  const last = centres.length - 1;
  if (last === 0) return [centres[0] - 0.5, centres[0] + 0.5];
  return [
    interpolate(centres[0], centres[1], -0.5),
    ...indices(last).map((i) => interpolate(centres[i], centres[i + 1], 0.5)),
    interpolate(centres[last - 1], centres[last], 1.5),
  ];
}

/**
 * Returns the properties of a ChartSpec that draw a heat map. The caller adds the title and the labels of the axes.
 *
 * `xs` and `ys` are the centres of the cells. `values` has the first row of cells, then the second, and so on.
 */
function heatMapSpec(xs, ys, values, [low, high], valueName, logX, logY) {
  const xEdges = cellEdges(xs, logX);
  const yEdges = cellEdges(ys, logY);
  const colours = indices(256).map((i) => viridis(i / 255));
  const colourOf = (value) => {
    if (!Number.isFinite(value)) return MISSING_VALUE_COLOUR;
    const fraction = Math.min(1, Math.max(0, (value - low) / (high - low) || 0));
    return colours[Math.round(255 * fraction)];
  };
  return {
    traces: [],
    logX,
    logY,
    rangeX: [xEdges[0], xEdges.at(-1)],
    rangeY: [yEdges[0], yEdges.at(-1)],
    colourBar: low <= high && { low, high },
    drawBackground(context, toX, toY) {
      const lefts = xEdges.map((x) => Math.round(toX(x)));
      const bottoms = yEdges.map((y) => Math.round(toY(y)));
      values.forEach((value, i) => {
        const column = i % xs.length;
        const row = Math.floor(i / xs.length);
        const top = bottoms[row + 1];
        context.fillStyle = colourOf(value);
        context.fillRect(lefts[column], top, lefts[column + 1] - lefts[column], bottoms[row] - top);
      });
    },
    tooltipAt(x, y) {
      const column = xEdges.findIndex((edge) => edge > x) - 1;
      const row = yEdges.findIndex((edge) => edge > y) - 1;
      if (column < 0 || row < 0) return [];
      // Here `this` is the complete spec, which has the labels of the axes, and may have a note for each cell.
      return [
        formatValue(this.x, xs[column]),
        formatValue(this.y, ys[row]),
        formatValue(valueName, values[row * xs.length + column]),
        this.cellNotes?.[row * xs.length + column],
      ];
    },
  };
}
