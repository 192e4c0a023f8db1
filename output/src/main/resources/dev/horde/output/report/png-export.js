// The export of a chart, with its title and legend, as a PNG file.

/* global createChart, downloadBlob, drawLegendSymbol, element, FONT, FOREGROUND_COLOUR, legendTraces, uPlot */
/* exported savePng */

const PNG_MAGNIFICATION = 3;

async function savePng(spec, width) {
  const plot = await new Promise((resolve) =>
    createChart(spec, element("div"), width, PNG_MAGNIFICATION, { ready: [resolve] }),
  );
  const chartCanvas = plot.ctx.canvas;
  const pixelRatio = PNG_MAGNIFICATION * uPlot.pxRatio;
  const margin = 10 * pixelRatio;
  const legendFont = `${12 * pixelRatio}px ${FONT}`;
  const image = element("canvas", { width: chartCanvas.width });
  const context = image.getContext("2d");

  // The legend is laid out first, because the image's height depends on the number of its rows.
  context.font = legendFont;
  let left = margin;
  let middle = chartCanvas.height + 40 * pixelRatio;
  const entries = [];
  for (const trace of legendTraces(spec)) {
    const entryWidth = context.measureText(trace.label).width + 44 * pixelRatio;
    if (left + entryWidth > chartCanvas.width) {
      left = margin;
      middle += 18 * pixelRatio;
    }
    entries.push({ trace, left, middle });
    left += entryWidth;
  }
  image.height = middle + 14 * pixelRatio;

  context.fillStyle = "white";
  context.fillRect(0, 0, image.width, image.height);
  context.drawImage(chartCanvas, 0, 26 * pixelRatio);
  context.fillStyle = FOREGROUND_COLOUR;
  context.textBaseline = "middle";
  context.font = `600 ${14 * pixelRatio}px ${FONT}`;
  context.fillText(spec.title, margin, 15 * pixelRatio);
  context.font = legendFont;
  for (const entry of entries) {
    drawLegendSymbol(context, entry.trace, entry.left, entry.middle, pixelRatio);
    context.fillText(entry.trace.label, entry.left + 29 * pixelRatio, entry.middle);
  }
  plot.destroy();

  const fileName = spec.title.replace(/[^\p{L}\p{N}]+/gu, "-") + ".png";
  image.toBlob((blob) => downloadBlob(blob, fileName));
}
