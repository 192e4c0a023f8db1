// The tooltip that shows a chart's values at the cursor.

/* global formatDate, formatNumber, formatTime, formatValue, hasPoint */
/* exported nearestPoint, updateTooltip */

/** Returns {trace, index, distance} of the point that is nearest to the cursor, or null if there is no point. */
function nearestPoint(spec, plot) {
  let nearest = null;
  for (const trace of spec.traces) {
    if (trace.style === "BAND" || trace.faint) continue;
    trace.x.forEach((x, index) => {
      if (!hasPoint(trace, index)) return;
      // A step is as near as its nearest part.
      const end = trace.steps ? (trace.x[index + 1] ?? x) : x;
      const dx = Math.max(plot.valToPos(x, "x") - plot.cursor.left, plot.cursor.left - plot.valToPos(end, "x"), 0);
      const dy = plot.valToPos(trace.y[index], "y") - plot.cursor.top;
      // The horizontal distance has more weight, so that the tooltip stays near the cursor's x value.
      const distance = Math.hypot(3 * dx, dy);
      if (distance < (nearest?.distance ?? Infinity)) nearest = { trace, index, distance };
    });
  }
  return nearest;
}

function describePoint(spec, { trace, index }) {
  const describe = (name, calendar, values, lower, upper) => {
    const format = (value) => (calendar ? formatDate(calendar, value) : formatNumber(value, 4));
    const hasInterval = Number.isFinite(lower?.[index]) && lower[index] !== upper[index];
    const interval = hasInterval ? ` (${format(lower[index])} to ${format(upper[index])})` : "";
    if (!calendar) return formatValue(name, values[index]) + interval;
    return name === "date" ? formatTime(calendar, values[index]) : `${name} = ${format(values[index])}${interval}`;
  };
  return [
    trace.label,
    trace.pointLabels?.[index],
    !spec.categoriesX &&
      (trace.steps ? "from " : "") + describe(spec.x, spec.calendarX, trace.x, trace.left, trace.right),
    !spec.categoriesY && describe(spec.y, spec.calendarY, trace.y, trace.lower, trace.upper),
  ];
}

function tooltipLines(spec, plot, point) {
  const { left, top } = plot.cursor;
  // uPlot reports a negative position when the cursor is outside the chart.
  if (left < 0) return [];
  if (spec.tooltipAt) return spec.tooltipAt(plot.posToVal(left, "x"), plot.posToVal(top, "y"));
  return point ? describePoint(spec, point) : [];
}

/** Describes the point in the tooltip, and places that on the side of the cursor that has more space. */
function updateTooltip(tooltip, spec, plot, point) {
  const { left, top } = plot.cursor;
  const lines = tooltipLines(spec, plot, point);
  tooltip.hidden = lines.length === 0;
  tooltip.textContent = lines.filter(Boolean).join("\n");
  const offset = left > plot.over.clientWidth / 2 ? "calc(-100% - 10px)" : "10px";
  Object.assign(tooltip.style, { left: left + "px", top: top + "px", transform: `translate(${offset}, -50%)` });
  // In a small chart at the edge of the window, it would otherwise reach beyond that edge.
  const box = tooltip.getBoundingClientRect();
  const shift = Math.max(-box.left, Math.min(0, document.documentElement.clientWidth - box.right));
  tooltip.style.left = left + shift + "px";
}
