// Functions on curves. A curve has the arrays `mean`, `lower` and `upper`: the means and an interval around each.

/* exported curveTrace, metricCurve, PROPORTION_NOTE */

const PROPORTION_NOTE = "The share of members with the value 1, and its 95% confidence interval (Wilson).";

/** Returns a trace that draws the curve as a line with a band. `properties` adds to the trace or overrides it. */
function curveTrace(x, curve, properties) {
  return { style: "LINE", x, y: curve.mean, lower: curve.lower, upper: curve.upper, ...properties };
}

/** Returns the curve of one metric over the items. `metricsOf(item)` returns an item's curve over all the metrics. */
function metricCurve(items, metricsOf, metric) {
  const column = (key) => items.map((item) => metricsOf(item)[key][metric]);
  return { mean: column("mean"), lower: column("lower"), upper: column("upper") };
}
