// The drawing of traces on a canvas. A trace is one line, band or set of points in a chart.
//
// In this file, `toX` and `toY` convert data coordinates to canvas pixels, and `pixelRatio` is the number of canvas
// pixels in one CSS pixel.

/* global DASH_PATTERNS, indices */
/* exported drawTrace, drawTraces, hasPoint, isScatter */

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
 * @property {number} [lineWidth]
 * @property {number} [radius] The radius of the points.
 * @property {boolean} [faint] Whether the line is thin and pale, with no tooltip and no entry in the legend.
 * @property {boolean} [steps] Whether each value of a line holds until the next point.
 * @property {boolean} [showMarkers] Whether a line has a dot at each point.
 */

// A trace with more points than this has small, translucent points without error bars.
const MAX_LARGE_POINTS = 200;

// Filled bands cannot be told apart where they overlap, so several are drawn as dotted outlines. Beyond this number,
// even outlines merge, so each line gets a few error bars instead.
const MAX_OUTLINED_BANDS = 4;

// The distance in CSS pixels between error bars that stand for a band, of whichever lines.
const STAGGERED_BAR_SPACING = 9;

// The distance in CSS pixels between the error bars of different lines at the same x.
const ERROR_BAR_SPACING = 4;

const isScatter = (trace) => trace.style === "POINTS" || trace.style === "RINGS";

const hasPoint = (trace, i) => Number.isFinite(trace.x[i]) && Number.isFinite(trace.y[i]);

const hasBand = (trace) => !isScatter(trace) && trace.lower?.some((value, i) => value < trace.upper[i]);

/** Draws the bands of lines, and then all traces on top of them. */
function drawTraces(context, traces, highlight, toX, toY, pixelRatio) {
  const banded = traces.filter(hasBand);
  const isCrowded = banded.length > MAX_OUTLINED_BANDS;
  banded.forEach((trace, i) => {
    setColour(context, trace);
    if (banded.length === 1 || trace === highlight) fillBand(context, trace, trace.lower, 0.17, toX, toY);
    if (banded.length === 1) return;
    const points = pointsOfBand(trace, trace.lower);
    context.globalAlpha = isCrowded ? 0.55 : 1;
    if (trace.showMarkers) {
      const offset = (i - (banded.length - 1) / 2) * (isCrowded ? 0.5 : 1) * ERROR_BAR_SPACING * pixelRatio;
      drawErrorBars(context, trace, points, (x) => toX(x) + offset, toY, pixelRatio);
    } else if (isCrowded) {
      // The lines take turns along the axis, so that no two bars are in the same place.
      const slotOf = (point) => Math.floor(toX(trace.x[point]) / (STAGGERED_BAR_SPACING * pixelRatio));
      const firstInSlots = points.filter((point, k) => k === 0 || slotOf(point) !== slotOf(points[k - 1]));
      const own = firstInSlots.filter((point, k) => k % banded.length === i);
      drawErrorBars(context, trace, own, toX, toY, pixelRatio);
    } else {
      outlineBand(context, trace, points, toX, toY, pixelRatio);
    }
  });
  traces.forEach((trace) => drawTrace(context, trace, toX, toY, pixelRatio));
}

/** Draws a trace without the band that a line may have. */
function drawTrace(context, trace, toX, toY, pixelRatio) {
  setColour(context, trace);
  if (isScatter(trace)) drawPoints(context, trace, toX, toY, pixelRatio);
  else if (trace.style === "BAND") fillBand(context, trace, trace.y, 0.22, toX, toY);
  else drawLine(context, trace, toX, toY, pixelRatio);
}

function setColour(context, trace) {
  context.strokeStyle = trace.colour;
  context.fillStyle = trace.colour;
  context.lineJoin = "round";
  context.setLineDash([]);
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

const pointsOfBand = (trace, lower) =>
  indices(trace.x.length).filter((i) => [trace.x[i], lower[i], trace.upper[i]].every(Number.isFinite));

function fillBand(context, trace, lower, opacity, toX, toY) {
  const points = pointsOfBand(trace, lower);
  context.beginPath();
  points.forEach((i) => context.lineTo(toX(trace.x[i]), toY(lower[i])));
  points.reverse().forEach((i) => context.lineTo(toX(trace.x[i]), toY(trace.upper[i])));
  context.globalAlpha = opacity;
  context.fill();
}

function outlineBand(context, trace, points, toX, toY, pixelRatio) {
  context.lineWidth = pixelRatio;
  context.setLineDash([1.2 * pixelRatio, 1.8 * pixelRatio]);
  for (const edge of [trace.lower, trace.upper]) {
    context.beginPath();
    points.forEach((i) => context.lineTo(toX(trace.x[i]), toY(edge[i])));
    context.stroke();
  }
}

function drawErrorBars(context, trace, points, toX, toY, pixelRatio) {
  context.lineWidth = 1.2 * pixelRatio;
  context.beginPath();
  for (const i of points) {
    context.moveTo(toX(trace.x[i]), toY(trace.lower[i]));
    context.lineTo(toX(trace.x[i]), toY(trace.upper[i]));
  }
  context.stroke();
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
    if (trace.steps && hasPoint(trace, i - 1)) context.lineTo(toX(trace.x[i]), toY(trace.y[i - 1]));
    if (hasPoint(trace, i - 1)) context.lineTo(toX(trace.x[i]), toY(trace.y[i]));
    else context.moveTo(toX(trace.x[i]), toY(trace.y[i]));
  }
  const dash = trace.style === "DASHED" ? DASH_PATTERNS[1] : (trace.dash ?? []);
  context.lineWidth = (trace.lineWidth ?? (trace.faint ? 0.8 : 1.8)) * pixelRatio;
  context.setLineDash(dash.map((length) => length * pixelRatio));
  context.stroke();
}
