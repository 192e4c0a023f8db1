// The drawing of traces on a canvas. A trace is one line, band or set of points in a chart.
//
// In this file, `toX` and `toY` convert data coordinates to canvas pixels, and `pixelRatio` is the number of canvas
// pixels in one CSS pixel.

/* global DASH_PATTERNS, indices */
/* exported drawTrace, hasPoint, isScatter */

/**
 * @typedef {object} Trace
 * @property {"LINE" | "DASHED" | "POINTS" | "RINGS" | "BAND"} style
 * @property {string} colour
 * @property {number[]} x
 * @property {number[]} y For the style BAND, this is the lower edge.
 * @property {number[]} [lower] With `upper`, the band around a line, or the vertical error bars of points.
 * @property {number[]} [upper]
 * @property {number[]} [left] With `right`, the horizontal error bars of points.
 * @property {number[]} [right]
 * @property {string} [label] The name in the legend and in the tooltip.
 * @property {string[]} [pointLabels] An extra line in the tooltip of each point.
 * @property {number[]} [dash] The dash pattern of a line.
 * @property {number} [radius] The radius of the points.
 * @property {boolean} [faint] Whether the line is thin and pale, with no tooltip and no entry in the legend.
 * @property {boolean} [showMarkers] Whether a line has a dot at each point.
 */

// A trace with more points than this has small, translucent points without error bars.
const MAX_LARGE_POINTS = 200;

const isScatter = (trace) => trace.style === "POINTS" || trace.style === "RINGS";

const hasPoint = (trace, i) => Number.isFinite(trace.x[i]) && Number.isFinite(trace.y[i]);

function drawTrace(context, trace, toX, toY, pixelRatio) {
  context.strokeStyle = trace.colour;
  context.fillStyle = trace.colour;
  context.lineJoin = "round";
  context.setLineDash([]);
  context.beginPath();
  if (isScatter(trace)) {
    drawPoints(context, trace, toX, toY, pixelRatio);
    return;
  }
  drawBand(context, trace, toX, toY);
  if (trace.style !== "BAND") drawLine(context, trace, toX, toY, pixelRatio);
}

function addCircle(context, x, y, radius) {
  context.moveTo(x + radius, y);
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

function drawPoints(context, trace, toX, toY, pixelRatio) {
  const dense = trace.x.length > MAX_LARGE_POINTS;
  const radius = (trace.radius ?? (dense ? 1.8 : 3.5)) * pixelRatio;
  const addErrorBar = (x0, y0, x1, y1) => {
    if (dense || !Number.isFinite(x0) || !Number.isFinite(y0)) return;
    context.moveTo(toX(x0), toY(y0));
    context.lineTo(toX(x1), toY(y1));
  };
  context.lineWidth = 1.4 * pixelRatio;
  context.globalAlpha = dense ? 0.5 : 1;
  for (const i of indices(trace.x.length).filter((i) => hasPoint(trace, i))) {
    const [x, y] = [trace.x[i], trace.y[i]];
    context.beginPath();
    addErrorBar(x, trace.lower?.[i], x, trace.upper?.[i]);
    addErrorBar(trace.left?.[i], y, trace.right?.[i], y);
    context.stroke();
    context.beginPath();
    addCircle(context, toX(x), toY(y), radius);
    if (trace.style === "RINGS") context.stroke();
    else context.fill();
  }
}

function drawBand(context, trace, toX, toY) {
  const lower = trace.style === "BAND" ? trace.y : (trace.lower ?? []);
  const points = indices(trace.x.length).filter(
    (i) => Number.isFinite(trace.x[i]) && Number.isFinite(lower[i]) && Number.isFinite(trace.upper[i]),
  );
  points.forEach((i) => context.lineTo(toX(trace.x[i]), toY(lower[i])));
  points.reverse().forEach((i) => context.lineTo(toX(trace.x[i]), toY(trace.upper[i])));
  context.globalAlpha = trace.style === "BAND" ? 0.22 : 0.13;
  context.fill();
}

/** The line has a gap wherever a value is missing. A point with a gap on both sides is drawn as a dot. */
function drawLine(context, trace, toX, toY, pixelRatio) {
  const points = indices(trace.x.length).filter((i) => hasPoint(trace, i));
  context.globalAlpha = trace.faint ? 0.35 : 1;

  context.beginPath();
  for (const i of points) {
    const isolated = !hasPoint(trace, i - 1) && !hasPoint(trace, i + 1);
    if (trace.showMarkers || isolated) addCircle(context, toX(trace.x[i]), toY(trace.y[i]), 2.5 * pixelRatio);
  }
  context.fill();

  context.beginPath();
  for (const i of points) {
    if (hasPoint(trace, i - 1)) context.lineTo(toX(trace.x[i]), toY(trace.y[i]));
    else context.moveTo(toX(trace.x[i]), toY(trace.y[i]));
  }
  const dash = trace.style === "DASHED" ? DASH_PATTERNS[1] : (trace.dash ?? []);
  context.lineWidth = (trace.faint ? 0.8 : 1.8) * pixelRatio;
  context.setLineDash(dash.map((length) => length * pixelRatio));
  context.stroke();
}
