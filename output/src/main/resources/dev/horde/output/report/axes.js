// The ranges, ticks and style of a chart's axes.

/* global dateTickLabels, dateTicks, extent, FOREGROUND_COLOUR, formatNumber, indices, uPlot */
/* exported axisOptions, axisRange, dateAxisOptions, FONT */

const FONT = "system-ui, sans-serif";

/** Returns a range that contains all the values. A linear axis is extended at both ends by the fraction `margin`. */
function axisRange(arrays, log, margin) {
  const [low, high] = extent(arrays, (value) => Number.isFinite(value) && (!log || value > 0));
  if (low > high) return log ? [1, 10] : [0, 1];
  if (log) return [Math.max(low, high * 1e-9) / 1.3, high * 1.3];
  const valuesDiffer = high - low > 1e-9 * Math.abs(high);
  const padding = valuesDiffer ? (high - low) * margin : Math.abs(high) / 10 || 1;
  return [low - padding, high + padding];
}

/**
 * Returns uPlot's options for one axis.
 *
 * `categories`, if given, are the labels of the ticks at 0, 1, 2 and so on. The x axis has a `fixedSize` in pixels.
 * The y axis has none, and is as wide as its longest label.
 */
function axisOptions(label, categories, log, magnification, fixedSize) {
  const tickLabel = (value, index, ticks) => {
    if (categories) return categories[value] ?? "";
    // Long rows of zeros are hard to count, so an axis that reaches a million is labelled with exponents.
    const reachesMillion = ticks.some((tick) => Math.abs(tick) >= 1e6);
    return value === null ? "" : formatNumber(value, 10, reachesMillion ? 1e5 : 1e6);
  };
  const sizeForLabels = (plot, labels) => {
    const maxLength = Math.max(3, ...(labels ?? []).map((text) => text.length));
    return (14 + 7.8 * maxLength) * magnification;
  };
  return {
    label,
    stroke: FOREGROUND_COLOUR,
    font: `${12 * magnification}px ${FONT}`,
    labelFont: `${13 * magnification}px ${FONT}`,
    labelSize: 20 * magnification,
    gap: 4 * magnification,
    space: (fixedSize ? 60 : 30) * magnification,
    grid: { stroke: "#e9e9e9", width: magnification },
    ticks: { stroke: "#999", width: magnification, size: 4 * magnification },
    border: { show: true, stroke: "#999", width: magnification },
    size: fixedSize ? fixedSize * magnification : sizeForLabels,
    values: (plot, ticks) => ticks.map(tickLabel),
    ...(categories && { splits: () => indices(categories.length) }),
    ...(log && { splits: (plot, axisIndex, low, high) => logTicks(low, high), filter: (plot, ticks) => ticks }),
  };
}

/** Returns the options that turn an axis of times into one of dates. */
function dateAxisOptions(calendar, isHorizontal, magnification) {
  const maxTicks = (plot) =>
    (isHorizontal ? plot.bbox.width / 54 : plot.bbox.height / 36) / uPlot.pxRatio / magnification;
  return {
    splits: (plot, axisIndex, low, high) => dateTicks(calendar, low, high, maxTicks(plot)),
    values: (plot, ticks) => dateTickLabels(calendar, ticks, isHorizontal ? "\n" : " "),
    ...(isHorizontal && { label: null, size: 42 * magnification, lineGap: 1.2 }),
  };
}

/** Returns the ticks of a logarithmic axis. The wider the range is, the fewer ticks each power of ten gets. */
function logTicks(low, high) {
  const firstExponent = Math.floor(Math.log10(low));
  const exponentCount = Math.ceil(Math.log10(high)) - firstExponent + 1;
  let mantissas = [1];
  if (high / low < 5) mantissas = [1, 1.5, 2, 3, 4, 5, 7];
  else if (high / low < 300) mantissas = [1, 2, 5];
  return indices(exponentCount)
    .map((i) => firstExponent + i)
    .filter((exponent) => exponent % Math.ceil(exponentCount / 8) === 0)
    .flatMap((exponent) => mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)))
    .filter((value) => value >= low && value <= high);
}
