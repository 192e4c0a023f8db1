// The section that shows the metrics: a table for one scenario, or figures for several.

/* global dotPlotSpec, figure, figureGrid, formatDate, interactiveSection, metricFigures, note, omissionNote */
/* global splitByFamily, table, withMetricKind */
/* exported metricsSection */

const MAX_GROUPS_IN_DOT_PLOT = 60;

function metricsSection(results, state) {
  const { points, metrics } = results;
  const hasIntervals = points.some((point) => point.metrics.lower.length > 0);
  const metricsOf = (point) => point.metrics;
  const sentences = [
    metrics.some((metric) => metric.kind !== "INDICATOR") &&
      `The values are means, and the intervals show ${results.band}.`,
    metrics.some((metric) => metric.kind === "INDICATOR") &&
      "For a metric that is 0 or 1, the interval is the 95% confidence interval of the share of members with 1.",
  ];
  return interactiveSection("Metrics", state, (controls) => [
    points.length === 1
      ? [metricsTable(results, points[0].metrics, hasIntervals), groupDotPlots(results, points[0].metrics)]
      : metricFigures(results, points, controls, metricsOf, (name) => name),
    omissionNote(results.omittedMetrics),
    note(hasIntervals && sentences.filter(Boolean).join(" ")),
  ]);
}

function metricsTable({ metrics, calendar }, curve, hasIntervals) {
  const header = hasIntervals ? ["metric", "mean", "from", "to"] : ["metric", "mean"];
  const columns = hasIntervals ? [curve.mean, curve.lower, curve.upper] : [curve.mean];
  const rows = metrics.map(({ name, kind, index }) => [
    name,
    ...columns.map((column) => formatDate(kind === "TIME" && calendar, column[index])),
  ]);
  return table([header, ...rows]);
}

/** Compares the groups of each family of metrics in one scenario. Of many groups, it shows the highest. */
function groupDotPlots({ metrics, calendar }, curve) {
  const figures = splitByFamily(metrics).families.map((family) => {
    const isCut = family.length > MAX_GROUPS_IN_DOT_PLOT;
    const shown = isCut
      ? [...family].sort((a, b) => curve.mean[b.index] - curve.mean[a.index]).slice(0, MAX_GROUPS_IN_DOT_PLOT)
      : family;
    const column = (values) => shown.map((metric) => values[metric.index]);
    const series = [{ curve: { mean: column(curve.mean), lower: column(curve.lower), upper: column(curve.upper) } }];
    const [first] = family;
    const labels = shown.map((metric) => metric.groups.join(", "));
    const spec = dotPlotSpec(`${first.family} by ${first.strata.join(", ")}`, first.family, labels, series);
    const caption = isCut && `These are the highest ${shown.length} of the ${family.length} groups on this page.`;
    return figure(withMetricKind({ ...spec, caption }, first, calendar));
  });
  return figures.length > 0 && figureGrid(figures);
}
