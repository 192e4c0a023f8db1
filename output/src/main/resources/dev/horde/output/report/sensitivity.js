// The section that shows the Sobol indices of the metrics and of the outputs over time.

/* global controlBar, curveTrace, dotPlotSpec, interactiveSection, MAX_OUTPUT_CHARTS, metricCurve, note */
/* global seriesColour, timeAxis, variableFigures */
/* exported sensitivitySection */

function sensitivitySection(results, state) {
  return interactiveSection("Sensitivity", state, (controls) => {
    const labels = results.details.map((detail) => detail.point.label);
    const { effects } = results.details[controls.selectedIndex("scenario", labels)];
    const kinds = ["total effect", "first order"];
    const kind = controls.selectedIndex("kind", kinds);
    const curvesOf = (effect) => (kind === 0 ? effect.total : effect.first);
    const metricSpec = ({ name, index }) => metricSensitivitySpec(effects, name, index);
    const titleOf = (name) => `${name}: ${kinds[kind]}`;
    const outputSpec = ({ name, index }) => ({
      title: titleOf(name),
      ...timeAxis(results.calendar),
      y: "share of variance",
      rangeY: [-0.05, 1.08],
      alwaysShowLegend: true,
      traces: effects.map((effect, i) =>
        curveTrace(results.times, curvesOf(effect)[index], {
          label: effect.factor,
          colour: seriesColour(i, effects.length),
        }),
      ),
    });
    return [
      controlBar(
        controls.select("scenario", "Scenario", labels),
        results.outputs.length > 0 && controls.select("kind", "Over time", kinds),
      ),
      variableFigures(controls, results.metrics, metricSpec, { key: "metrics" }),
      variableFigures(controls, results.outputs, outputSpec, { key: "outputs", titleOf, maxSingle: MAX_OUTPUT_CHARTS }),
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
