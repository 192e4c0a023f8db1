// A chart on a canvas. The library uPlot provides the axes, the zoom and the cursor.
// uPlot does not draw the traces, because it requires that all of them have the same x values.

/* global axisOptions, axisRange, dateAxisOptions, drawTraces, FONT, FOREGROUND_COLOUR, formatNumber, isScatter */
/* global uPlot, viridis */
/* exported createChart, fittedRangeX, fittedRangeY */

/**
 * @typedef {object} ChartSpec
 * @property {string} title
 * @property {string} x The label of the x axis.
 * @property {string} y The label of the y axis.
 * @property {Trace[]} traces
 * @property {string} [caption]
 * @property {boolean} [logX] Whether the x axis is logarithmic.
 * @property {boolean} [logY] Whether the y axis is logarithmic.
 * @property {number[]} [rangeX] The ends of the x axis. By default it fits the traces.
 * @property {number[]} [rangeY] The ends of the y axis. By default it fits the traces.
 * @property {string[]} [categoriesX] Names for the ticks at x = 0, 1, 2 and so on.
 * @property {string[]} [categoriesY] Names for the ticks at y = 0, 1, 2 and so on.
 * @property {object} [calendarX] The calendar with which the times on the x axis are shown as dates.
 * @property {object} [calendarY] The same for the y axis.
 * @property {string} [panel] The heading of one of several small charts, which share a legend and a title.
 * @property {Trace} [highlight] The trace at the cursor, whose band is filled.
 * @property {number} [height] The height in CSS pixels.
 * @property {number} [aspectRatio] The height of the plot area divided by its width. Such a chart has no zoom.
 * @property {{low: number, high: number}} [colourBar] The values at the two ends of the colour bar.
 * @property {boolean} [alwaysShowLegend] Whether the legend is shown even if it has only one entry.
 * @property {Function} [drawBackground] Is called with (context, toX, toY) before the traces are drawn.
 * @property {Function} [tooltipAt] Is called with (x, y), and returns the lines of the tooltip.
 * @property {Function} [onClick] Is called with the point that is nearest to a click.
 */

/** Returns the range of an x axis that fits the traces and their error bars. */
function fittedRangeX(traces, log) {
  const hasMarkers = traces.some((trace) => isScatter(trace) || trace.showMarkers);
  return axisRange(
    traces.flatMap((trace) => [trace.x, trace.left ?? [], trace.right ?? []]),
    log,
    hasMarkers ? 0.04 : 0,
  );
}

/** Returns the range of a y axis that fits the traces and their bands. */
function fittedRangeY(traces, log) {
  return axisRange(
    traces.flatMap((trace) => [trace.y, trace.lower ?? [], trace.upper ?? []]),
    log,
    0.04,
  );
}

/** Creates a uPlot chart in `container`. `magnification` is 1 on the page, and larger for a saved image. */
function createChart(spec, container, width, magnification, hooks) {
  const rangeX = spec.rangeX ?? fittedRangeX(spec.traces, spec.logX);
  const rangeY = spec.rangeY ?? fittedRangeY(spec.traces, spec.logY);
  const rightPadding = spec.colourBar ? 84 : spec.calendarX ? 22 : 16;
  // In uPlot's options, these numbers select the kind of scale.
  const [linear, logarithmic] = [1, 3];
  const options = {
    width: width * magnification,
    height: chartHeight(spec, width, rightPadding) * magnification,
    padding: [10 * magnification, rightPadding * magnification, 0, 0],
    legend: { show: false },
    cursor: { points: { show: false }, y: false, drag: { x: !spec.aspectRatio } },
    scales: {
      x: { time: false, distr: spec.logX ? logarithmic : linear, range: (plot, low, high) => [low, high] },
      y: { distr: spec.logY ? logarithmic : linear, range: () => rangeY },
    },
    axes: [
      {
        ...axisOptions(spec.panel && spec.x === "time" ? null : spec.x, spec.categoriesX, spec.logX, magnification, 26),
        ...(spec.calendarX && dateAxisOptions(spec.calendarX, true, magnification)),
      },
      {
        ...axisOptions(spec.panel && !spec.colourBar ? null : spec.y, spec.categoriesY, spec.logY, magnification),
        ...(spec.calendarY && dateAxisOptions(spec.calendarY, false, magnification)),
      },
    ],
    // The only data that uPlot gets are the ends of the two ranges, as one invisible series.
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { draw: [(plot) => drawChart(plot, spec, magnification * uPlot.pxRatio)], ...hooks },
  };
  return new uPlot(options, [rangeX, rangeY], container);
}

function chartHeight(spec, width, rightPadding) {
  if (spec.height) return spec.height;
  if (!spec.aspectRatio) return Math.min(380, Math.max(spec.panel ? 160 : 230, 0.62 * width));
  const [yAxisWidth, xAxisHeight] = [55, 56];
  return Math.min(760, Math.max(140, (width - rightPadding - yAxisWidth) * spec.aspectRatio + xAxisHeight));
}

function drawChart(plot, spec, pixelRatio) {
  const { ctx: context, bbox: area } = plot;
  // A logarithmic axis has no position for zero, so very small values are placed just outside the visible range.
  const converter = (axis, log) => (value) =>
    plot.valToPos(log ? Math.max(value, plot.scales[axis].min / 10) : value, axis, true);
  const toX = converter("x", spec.logX);
  const toY = converter("y", spec.logY);

  context.save();
  context.beginPath();
  context.rect(area.left, area.top, area.width, area.height);
  context.clip();
  spec.drawBackground?.(context, toX, toY);
  drawTraces(context, spec.traces, spec.highlight, toX, toY, pixelRatio);
  context.restore();

  if (spec.colourBar) drawColourBar(context, area, spec.colourBar, pixelRatio);
}

function drawColourBar(context, area, { low, high }, pixelRatio) {
  const left = area.left + area.width + 10 * pixelRatio;
  context.save();
  for (let row = 0; row < area.height; row++) {
    context.fillStyle = viridis(1 - row / area.height);
    context.fillRect(left, area.top + row, 12 * pixelRatio, 1.5);
  }
  context.fillStyle = FOREGROUND_COLOUR;
  context.font = `${12 * pixelRatio}px ${FONT}`;
  context.textAlign = "left";
  context.textBaseline = "middle";
  for (const fraction of [0, 0.5, 1]) {
    const label = formatNumber(low + fraction * (high - low), 3);
    context.fillText(label, left + 16 * pixelRatio, area.top + (1 - fraction) * area.height);
  }
  context.restore();
}
