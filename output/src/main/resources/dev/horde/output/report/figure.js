// A figure: a chart with its title, tooltip, legend, caption and a button that saves it.

/* global createChart, element, legend, nearestPoint, savePng, updateTooltip */
/* exported figure */

const MIN_PNG_WIDTH = 480;

/**
 * Creates a figure from a ChartSpec, which chart.js describes.
 *
 * The returned element has a method `update(changes)`, which changes the spec and draws it again on the same axes.
 */
function figure(spec) {
  const container = element("div.chart", { role: "img", ariaLabel: `${spec.title}: ${spec.y} against ${spec.x}` });
  const tooltip = element("div.tip", { hidden: true });
  const heading = element("h3", {}, spec.panel ?? spec.title);
  let plot = null;

  function highlight(trace) {
    if (spec.highlight === trace) return;
    spec.highlight = trace;
    plot?.redraw(false);
  }

  function followCursor(source) {
    const point = source.cursor.left < 0 ? null : nearestPoint(spec, source);
    updateTooltip(tooltip, spec, source, point);
    highlight(point?.trace.lower?.length > 0 ? point.trace : undefined);
  }

  // The chart is created when the container's width is known, and again whenever the width changes.
  function resize() {
    if (plot?.width === container.clientWidth) return;
    plot?.destroy();
    if (!container.isConnected) {
      observer.disconnect();
      return;
    }
    plot = createChart(spec, container, container.clientWidth, 1, { setCursor: [followCursor] });
    plot.over.append(tooltip);
    plot.over.onclick = () => spec.onClick?.(nearestPoint(spec, plot));
  }
  const observer = new ResizeObserver(() => requestAnimationFrame(resize));
  observer.observe(container);

  const save = () =>
    savePng({ ...spec, panel: undefined, highlight: undefined }, Math.max(MIN_PNG_WIDTH, container.clientWidth));
  const node = element(
    "figure",
    {},
    element(
      "header",
      {},
      heading,
      element("button", { onclick: save, ariaLabel: `Save ${spec.title} as PNG` }, spec.panel ? "PNG" : "Save PNG"),
    ),
    container,
    !spec.panel && legend(spec),
    spec.caption && element("figcaption", {}, spec.caption),
  );
  node.update = (changes) => {
    Object.assign(spec, changes);
    heading.textContent = spec.title;
    plot?.redraw(false);
  };
  return node;
}
