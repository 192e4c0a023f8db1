// The section that shows the outputs over time.

/* global axisRange, controlBar, curveTrace, figure, figureGrid, indices, interactiveSection, lineStyles */
/* global MAX_OUTPUT_CHARTS, multiSelect, note, selectScenarios, seriesColour */
/* exported timeSeriesSection */

function timeSeriesSection(results, state) {
  return interactiveSection("Over time", state, (controls) => {
    const scenarios = selectScenarios(controls, results.details);
    const outputs = multiSelect(
      controls,
      "variables",
      indices(results.outputs.length),
      (output) => results.outputs[output],
      indices(MAX_OUTPUT_CHARTS),
    );
    const layouts =
      results.details.length > 1
        ? ["scenarios overlaid", "side by side"]
        : ["one chart per variable", "all in one chart"];
    const makeSpecs = controls.selectedIndex("layout", layouts) === 1 ? specsByScenario : specsByOutput;
    const specs = makeSpecs(results, scenarios.selected, outputs.selected, state);
    const hasBands = results.details.some((detail) => detail.series.some((curve) => curve.lower.length > 0));
    const hasPaths = results.details.some((detail) => detail.paths.length > 0);
    const sentences = [
      hasBands && `Lines are means, and bands show ${results.band}.`,
      hasPaths && "Thin lines are single members.",
      "Move the pointer over a chart to see values. Drag to zoom in, and double-click to zoom out.",
    ];
    return [
      controlBar(
        controls.select("layout", "Layout", layouts),
        controls.checkbox("log", "log scale"),
        hasBands && controls.checkbox("hideBands", "hide bands"),
        hasPaths && controls.checkbox("hidePaths", "hide single members"),
      ),
      scenarios.node,
      outputs.node,
      figureGrid(specs.map((spec) => figure({ ...spec, x: "time", logY: state.log }))),
      note(sentences.filter(Boolean).join(" ")),
    ];
  });
}

/** Returns one chart for each output, with a line for each scenario. */
function specsByOutput(results, details, outputs, state) {
  const styleOf = lineStyles(details.map((detail) => detail.point));
  return outputs.map((output) => ({
    title: results.outputs[output],
    y: results.outputs[output],
    traces: details.flatMap((detail) =>
      outputTraces(results, detail, output, state, { label: detail.point.label, ...styleOf(detail.point) }),
    ),
  }));
}

/** Returns one chart for each scenario, with a line for each output. All the charts have the same y axis. */
function specsByScenario(results, details, outputs, state) {
  const specs = details.map((detail) => ({
    title: detail.point.label,
    y: "value",
    alwaysShowLegend: true,
    traces: outputs.flatMap((output, i) =>
      outputTraces(results, detail, output, state, {
        label: results.outputs[output],
        colour: seriesColour(i, outputs.length),
      }),
    ),
  }));
  const values = specs
    .flatMap((spec) => spec.traces)
    .flatMap((trace) => [trace.y, trace.lower ?? [], trace.upper ?? []]);
  const rangeY = axisRange(values, state.log, 0.04);
  return specs.map((spec) => ({ ...spec, rangeY }));
}

/** Returns the traces of one output in one scenario: the paths of single members, and then the mean. */
function outputTraces(results, detail, output, state, style) {
  const paths = state.hidePaths ? [] : detail.paths;
  const curve = state.hideBands ? { mean: detail.series[output].mean } : detail.series[output];
  return [
    ...paths.map((path) => ({ style: "LINE", faint: true, colour: style.colour, x: results.times, y: path[output] })),
    curveTrace(results.times, curve, style),
  ];
}
