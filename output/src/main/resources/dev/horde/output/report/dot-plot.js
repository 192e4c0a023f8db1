// A dot plot: named rows, each with points and their horizontal error bars.

/* global indices, seriesColour */
/* exported dotPlotSpec */

const MAX_ROW_NAME_LENGTH = 26;

/** Returns a ChartSpec with the first name in the top row. Each series is a `curve` plus any properties of a trace. */
function dotPlotSpec(title, xLabel, names, series) {
  const shorten = (name) => (name.length > MAX_ROW_NAME_LENGTH ? name.slice(0, MAX_ROW_NAME_LENGTH - 1) + "…" : name);
  const rows = indices(names.length).reverse();
  const traces = series.map(({ curve, ...properties }, i) => {
    // Each series has its own vertical offset within a row, so that the error bars do not overlap.
    const offset = 0.25 * ((series.length - 1) / 2 - i);
    return {
      style: "POINTS",
      colour: seriesColour(i),
      x: curve.mean,
      y: rows.map((row) => row + offset),
      left: curve.lower,
      right: curve.upper,
      pointLabels: names,
      ...properties,
    };
  });
  return {
    title,
    x: xLabel,
    y: " ",
    categoriesY: names.map(shorten).reverse(),
    rangeY: [-0.6, names.length - 0.4],
    height: 70 + Math.max(90, (names.length > 20 ? 16 : 26) * names.length),
    traces,
  };
}
