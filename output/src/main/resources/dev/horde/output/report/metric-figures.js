// Figures of the metrics against the swept parameters.
//
// The kind of figure depends on how many parameters vary: a dot plot for none, lines for one, and a heat map or lines
// for more. A sampled design gets scatter plots. In this file, a parameter is an index into `results.swept`.

/* global axisRange, controlBar, curveTrace, distinct, dotPlotSpec, extent, formatNumber, formatValue, groupBy */
/* global heatMapSpec, indices, joinLabel, lineStyles, metricCurve, PROPORTION_NOTE, sampleEvenly, variableFigures */
/* exported metricFigures, withMetricKind */

const MAX_DOT_PLOT_ROWS = 40;
const MAX_MARKERS_PER_LINE = 30;
const MAX_METRIC_SETTINGS = 12;

/**
 * Returns the controls and one figure for each metric.
 *
 * `metricsOf(point)` returns the curve to plot: a scenario's metrics, or their differences from the baseline.
 * `titleOf(name)` returns the title of a metric's figure. The dot plots of differences reach to zero.
 */
function metricFigures(results, points, controls, metricsOf, titleOf, areDifferences = false) {
  const figures = (specOf) => {
    const completeSpec = (metric) => {
      const title = titleOf(metric.name);
      const spec = { y: title, ...specOf(metric.index, title), title };
      return areDifferences ? spec : withMetricKind(spec, metric, results.calendar);
    };
    return variableFigures(controls, results.metrics, completeSpec, { key: "metrics", titleOf });
  };
  const varied = indices(results.swept.length).filter((parameter) => sortedValues(points, parameter).length > 1);
  if (varied.length === 0) {
    return [figures((metric, title) => metricDotPlotSpec(points, metricsOf, metric, title, areDifferences))];
  }

  const namesOf = (parameters) => parameters.map((parameter) => results.swept[parameter]);
  const xParameter = varied[controls.selectedIndex("x", varied)];
  const views = varied.length > 1 && !results.sampled ? ["heat map", "lines"] : ["lines"];
  const menus = [controls.select("view", "Show", views), controls.select("x", "x axis", namesOf(varied))];
  if (views[controls.selectedIndex("view", views)] === "lines") {
    const scatter = results.sampled && varied.length > 1;
    const specOf = (metric) => metricLinesSpec(results, points, xParameter, scatter, metricsOf, metric);
    return [controlBar(menus), figures(specOf)];
  }

  // A heat map shows one slice of the sweep, in which the engine, the case and all other parameters are fixed.
  const remaining = varied.filter((parameter) => parameter !== xParameter);
  const yParameter = remaining[controls.selectedIndex("y", remaining)];
  const fixed = remaining.filter((parameter) => parameter !== yParameter);
  const sliceOf = (point) => {
    const values = fixed.map((parameter) => formatValue(results.swept[parameter], point.values[parameter]));
    return joinLabel([point.engine, point.caseName, ...values]);
  };
  const slices = distinct(points.map(sliceOf));
  const selectedSlice = slices[controls.selectedIndex("slice", slices)];
  const slicePoints = points.filter((point) => sliceOf(point) === selectedSlice);
  return [
    controlBar(menus, controls.select("y", "y axis", namesOf(remaining)), controls.select("slice", "Slice", slices)),
    figures((metric) => metricHeatMapSpec(results, slicePoints, xParameter, yParameter, metricsOf, metric)),
  ];
}

/** Shows a metric that is a time as a date, and says what the interval of a proportion is. */
function withMetricKind(spec, metric, calendar) {
  if (spec.drawBackground) return spec;
  if (metric.kind === "TIME") return { ...spec, [spec.categoriesY ? "calendarX" : "calendarY"]: calendar };
  const hasIntervals = spec.traces.some((trace) => (trace.lower ?? trace.left).some(Number.isFinite));
  if (metric.kind !== "INDICATOR" || !hasIntervals) return spec;
  return { ...spec, caption: [PROPORTION_NOTE, spec.caption].filter(Boolean).join(" ") };
}

/** Returns the distinct values of a parameter in ascending order. */
function sortedValues(points, parameter) {
  const values = points.map((point) => point.values[parameter]).filter(Number.isFinite);
  return distinct(values).sort((a, b) => a - b);
}

/** Returns whether the sorted values are spread much more evenly on a logarithmic scale than on a linear one. */
function needsLogScale(values) {
  const median = values[Math.floor((values.length - 1) / 2)];
  return values.length > 2 && values[0] > 0 && values.at(-1) / values[0] >= 50 && median < 0.15 * values.at(-1);
}

function metricDotPlotSpec(points, metricsOf, metric, title, includeZero) {
  const shown = sampleEvenly(points, MAX_DOT_PLOT_ROWS);
  const labels = shown.map((point) => point.label);
  const curve = metricCurve(shown, metricsOf, metric);
  const rangeX = includeZero ? axisRange([[0], curve.mean, curve.lower, curve.upper], false, 0.06) : undefined;
  return { ...dotPlotSpec(title, title, labels, [{ curve }]), rangeX };
}

/** A line joins the scenarios that differ only in `xParameter`. A scatter plot has one trace per engine and case. */
function metricLinesSpec(results, points, xParameter, scatter, metricsOf, metric) {
  const otherValues = (point) =>
    point.values.map((value, i) => i !== xParameter && formatValue(results.swept[i], value, 4));
  const settingOf = (point) => joinLabel([point.caseName, ...(scatter ? [] : otherValues(point))]);
  const engines = distinct(points.map((point) => point.engine));
  const allSettings = distinct(points.map(settingOf));
  const settings = sampleEvenly(allSettings, MAX_METRIC_SETTINGS);

  const lines = groupBy(
    points.filter((point) => settings.includes(settingOf(point))),
    (point) => joinLabel([engines.length > 1 && point.engine, settingOf(point)]),
  );

  const firstPoints = [...lines.values()].map((line) => line[0]);
  const styleOf = lineStyles(firstPoints, settingOf);
  const traces = [...lines].map(([label, line]) => {
    line.sort((a, b) => a.values[xParameter] - b.values[xParameter]);
    const x = line.map((point) => point.values[xParameter]);
    return curveTrace(x, metricCurve(line, metricsOf, metric), {
      label,
      ...styleOf(line[0]),
      showMarkers: line.length <= MAX_MARKERS_PER_LINE,
      ...(scatter && { style: "POINTS", pointLabels: line.map((point) => point.setting) }),
    });
  });
  return {
    x: results.swept[xParameter],
    logX: needsLogScale(sortedValues(points, xParameter)),
    caption:
      allSettings.length > settings.length &&
      `Only ${settings.length} of the ${allSettings.length} settings are shown.`,
    traces,
  };
}

function metricHeatMapSpec(results, points, xParameter, yParameter, metricsOf, metric) {
  const xs = sortedValues(points, xParameter);
  const ys = sortedValues(points, yParameter);
  const columns = new Map(xs.map((value, i) => [value, i]));
  const rows = new Map(ys.map((value, i) => [value, i]));
  const cells = Array(xs.length * ys.length).fill(null);
  const cellNotes = [];
  for (const point of points) {
    const cell = rows.get(point.values[yParameter]) * xs.length + columns.get(point.values[xParameter]);
    const { mean, lower, upper } = metricsOf(point);
    cells[cell] = mean[metric];
    cellNotes[cell] =
      lower[metric] < upper[metric] && `(${formatNumber(lower[metric], 4)} to ${formatNumber(upper[metric], 4)})`;
  }
  return {
    x: results.swept[xParameter],
    y: results.swept[yParameter],
    cellNotes,
    ...heatMapSpec(xs, ys, cells, extent([cells]), results.metrics[metric].name, needsLogScale(xs), needsLogScale(ys)),
  };
}
