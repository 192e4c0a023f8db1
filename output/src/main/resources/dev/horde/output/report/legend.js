// The legend of a chart.

/* global drawTrace, element, isScatter, sampleEvenly */
/* exported drawLegendSymbol, legend, legendTraces */

const MAX_LEGEND_ENTRIES = 24;

/** Returns the traces that the legend shows, one for each label. */
function legendTraces(spec) {
  const labelled = spec.traces.filter((trace) => trace.label && !trace.faint);
  const traces = [...new Map(labelled.map((trace) => [trace.label, trace])).values()];
  return traces.length > 1 || spec.alwaysShowLegend ? sampleEvenly(traces, MAX_LEGEND_ENTRIES) : [];
}

/** Draws a point, or a short line or band, in the style of the trace. It is 24 CSS pixels wide. */
function drawLegendSymbol(context, trace, left, middle, pixelRatio) {
  const isBand = trace.style === "BAND";
  const symbol = {
    style: trace.style,
    colour: trace.colour,
    dash: trace.dash,
    x: isScatter(trace) ? [12] : [0, 24],
    y: isBand ? [-4, -4] : [0, 0],
    upper: isBand ? [4, 4] : [],
  };
  const toX = (x) => left + x * pixelRatio;
  const toY = (y) => middle + y * pixelRatio;
  context.save();
  drawTrace(context, symbol, toX, toY, pixelRatio);
  context.restore();
}

function legend(spec) {
  const entries = legendTraces(spec).map((trace) => {
    const canvas = element("canvas", { width: 48, height: 24 });
    drawLegendSymbol(canvas.getContext("2d"), trace, 0, 12, 2);
    return element("span", {}, canvas, trace.label);
  });
  return element("div.legend", {}, entries);
}
