// The section that shows the metrics: a table for one scenario, or figures for several.

/* global formatNumber, interactiveSection, metricFigures, note, table */
/* exported metricsSection */

function metricsSection(results, state) {
  const { points } = results;
  const hasIntervals = points.some((point) => point.metrics.lower.length > 0);
  const metricsOf = (point) => point.metrics;
  return interactiveSection("Metrics", state, (controls) => [
    points.length === 1
      ? metricsTable(results.metrics, points[0].metrics, hasIntervals)
      : metricFigures(results, points, controls, metricsOf, (name) => name),
    note(hasIntervals && `The values are means, and the intervals show ${results.band}.`),
  ]);
}

function metricsTable(names, curve, hasIntervals) {
  const header = hasIntervals ? ["metric", "mean", "from", "to"] : ["metric", "mean"];
  const columns = hasIntervals ? [curve.mean, curve.lower, curve.upper] : [curve.mean];
  const rows = names.map((name, metric) => [name, ...columns.map((column) => formatNumber(column[metric]))]);
  return table([header, ...rows]);
}
