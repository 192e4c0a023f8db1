// The tooltip that shows a chart's values at the cursor.

/* global formatNumber, formatValue, hasPoint */
/* exported nearestPoint, updateTooltip */

/** Returns {trace, index, distance} of the point that is nearest to the cursor, or null if there is no point. */
function nearestPoint(spec, plot) {
  let nearest = null;
  for (const trace of spec.traces) {
    if (trace.style === "BAND" || trace.faint) continue;
    trace.x.forEach((x, index) => {
      if (!hasPoint(trace, index)) return;
      const dx = plot.valToPos(x, "x") - plot.cursor.left;
      const dy = plot.valToPos(trace.y[index], "y") - plot.cursor.top;
      // The horizontal distance has more weight, so that the tooltip stays near the cursor's x value.
      const distance = Math.hypot(3 * dx, dy);
      if (distance < (nearest?.distance ?? Infinity)) nearest = { trace, index, distance };
    });
  }
  return nearest;
}

function describePoint(spec, { trace, index }) {
  const interval = (low, high) => {
    if (!Number.isFinite(low?.[index]) || low[index] === high[index]) return "";
    return ` (${formatNumber(low[index], 4)} to ${formatNumber(high[index], 4)})`;
  };
  return [
    trace.label,
    trace.pointLabels?.[index],
    !spec.categoriesX && formatValue(spec.x, trace.x[index]) + interval(trace.left, trace.right),
    !spec.categoriesY && formatValue(spec.y, trace.y[index]) + interval(trace.lower, trace.upper),
  ];
}

function tooltipLines(spec, plot) {
  const { left, top } = plot.cursor;
  // uPlot reports a negative position when the cursor is outside the chart.
  if (left < 0) return [];
  if (spec.tooltipAt) return spec.tooltipAt(plot.posToVal(left, "x"), plot.posToVal(top, "y"));
  const point = nearestPoint(spec, plot);
  return point ? describePoint(spec, point) : [];
}

/** Sets the tooltip's text, and places it on the side of the cursor that has more space. */
function updateTooltip(tooltip, spec, plot) {
  const { left, top } = plot.cursor;
  const lines = tooltipLines(spec, plot);
  tooltip.hidden = lines.length === 0;
  tooltip.textContent = lines.filter(Boolean).join("\n");
  const offset = left > plot.over.clientWidth / 2 ? "calc(-100% - 10px)" : "10px";
  Object.assign(tooltip.style, { left: left + "px", top: top + "px", transform: `translate(${offset}, -50%)` });
}
