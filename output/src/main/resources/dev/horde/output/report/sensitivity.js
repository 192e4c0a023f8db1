// The section that shows the Sobol indices of the metrics and of the outputs over time.

/* global controlBar, curveTrace, dotPlotSpec, figure, figureGrid, interactiveSection, MAX_OUTPUT_CHARTS */
/* global metricCurve, note, seriesColour */
/* exported sensitivitySection */

function sensitivitySection(results, state) {
  return interactiveSection("Sensitivity", state, (controls) => {
    const labels = results.details.map((detail) => detail.point.label);
    const { effects } = results.details[controls.selectedIndex("scenario", labels)];
    const kinds = ["total effect", "first order"];
    const kind = controls.selectedIndex("kind", kinds);
    const curvesOf = (effect) => (kind === 0 ? effect.total : effect.first);
    const metricSpecs = results.metrics.map((name, metric) => metricSensitivitySpec(effects, name, metric));
    const outputSpecs = results.outputs.slice(0, MAX_OUTPUT_CHARTS).map((name, output) => ({
      title: `${name}: ${kinds[kind]}`,
      x: "time",
      y: "share of variance",
      rangeY: [-0.05, 1.08],
      alwaysShowLegend: true,
      traces: effects.map((effect, i) =>
        curveTrace(results.times, curvesOf(effect)[output], {
          label: effect.factor,
          colour: seriesColour(i, effects.length),
        }),
      ),
    }));
    return [
      controlBar(
        controls.select("scenario", "Scenario", labels),
        outputSpecs.length > 0 && controls.select("kind", "Over time", kinds),
      ),
      figureGrid([...metricSpecs, ...outputSpecs].map(figure)),
      note(
        "These are Sobol indices with 95% intervals. " +
          "The first-order index is the share of the variance that a factor explains alone. " +
          "The total effect also includes its interactions with other factors.",
      ),
    ];
  });
}

/** Returns a dot plot of one metric's indices. The factor with the largest total effect is at the top. */
function metricSensitivitySpec(effects, name, metric) {
  // An effect has one curve for each output, followed by one curve over the metrics.
  const totalOf = (effect) => effect.total.at(-1);
  const firstOrderOf = (effect) => effect.first.at(-1);
  const ranked = [...effects].sort((a, b) => totalOf(b).mean[metric] - totalOf(a).mean[metric]);
  const factors = ranked.map((effect) => effect.factor);
  const series = [
    { label: "total effect", curve: metricCurve(ranked, totalOf, metric) },
    { label: "first order", style: "RINGS", curve: metricCurve(ranked, firstOrderOf, metric) },
  ];
  return { ...dotPlotSpec(name, "share of variance", factors, series), rangeX: [-0.05, 1.08] };
}
