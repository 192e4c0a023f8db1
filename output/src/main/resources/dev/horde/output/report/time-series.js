// The section that shows the outputs and the inputs over time.

/* global controlBar, curveTrace, DASH_PATTERNS, extent, figure, figureGrid, fittedRangeY, FOREGROUND_COLOUR */
/* global interactiveSection, joinLabel, lineStyles, MAX_OUTPUT_CHARTS, multiSelect, note, omissionNote */
/* global PROPORTION_NOTE, selectScenarios, seriesColour, smallMultiples, splitByFamily, timeAxis */
/* exported timeSeriesSection */

// This stands for the scenario or the member of an input's line that is the same in all.
const SAME_IN_ALL = -1;

function timeSeriesSection(results, state) {
  const inputs = results.inputs.variables.map((input, i) => ({
    ...input,
    name: `${input.name} (input)`,
    family: `${input.family} (input)`,
    lines: results.inputs.lines[i],
  }));
  const { single, families } = splitByFamily([...results.outputs, ...inputs]);
  const defaults = [true, false].flatMap((isInput) =>
    single.filter((variable) => Boolean(variable.lines) === isInput).slice(0, MAX_OUTPUT_CHARTS),
  );
  const hasBands = results.details.some((detail) => detail.series.some((curve) => curve.lower.length > 0));
  const hasPaths = results.details.some((detail) => detail.paths.length > 0);
  const sentences = [
    hasBands && `Lines are means, and bands show ${results.band}.`,
    hasBands &&
      "Several bands in one chart have dotted edges, and many are shown as bars. The one at the pointer is filled.",
    hasPaths && "Pale lines are single members.",
    inputs.some((input) => input.lines.some((line) => line.member !== SAME_IN_ALL)) &&
      "An input that depends on an uncertain parameter is drawn for the first few members.",
    "Move the pointer over a chart to see values. Drag to zoom in, and double-click to zoom out.",
  ];

  return interactiveSection("Over time", state, (controls) => {
    const scenarios = selectScenarios(controls, results.details);
    const variables = multiSelect(controls, "variables", single, (variable) => variable.name, defaults);
    const view = { results, details: scenarios.selected, state };
    const layouts =
      results.details.length > 1
        ? ["scenarios overlaid", "side by side"]
        : ["one chart per variable", "all in one chart"];
    const makeSpecs = controls.selectedIndex("layout", layouts) === 1 ? specsByScenario : specsByVariable;
    return [
      controlBar(
        single.length > 0 && controls.select("layout", "Layout", layouts),
        controls.checkbox("log", "log scale"),
        hasBands && controls.checkbox("hideBands", "hide bands"),
        hasPaths && controls.checkbox("hidePaths", "hide single members"),
      ),
      scenarios.node,
      variables.node,
      single.length > 0 && figureGrid(makeSpecs(view, variables.selected).map(figure)),
      smallMultiples(controls, families, (lines, lineLabels) => panelSpec(view, lines, lineLabels), {
        key: "groups",
        canOverlay: true,
        prefersOverlay: results.details.length === 1,
        heightOf: (variable) => extent(variableSpec(view, variable).traces.map((trace) => trace.y))[1],
      }),
      omissionNote(results.omittedOverTime),
      note(sentences.filter(Boolean).join(" ")),
    ];
  });
}

// In the functions below, a view is {results, details, state}, with the details of the selected scenarios.

/** Returns the properties that a chart of these variables has, whatever its lines are. */
function timeChartSpec({ results, details, state }, variables) {
  const hasInterval = ({ kind, index }) =>
    kind === "INDICATOR" && details.some((detail) => detail.series[index].lower.length > 0);
  return { ...timeAxis(results.calendar), logY: state.log, caption: variables.some(hasInterval) && PROPORTION_NOTE };
}

/** Returns the chart of one variable, with a line for each scenario. */
function variableSpec(view, variable) {
  const styleOf = lineStyles(view.details.map((detail) => detail.point));
  const scenarioStyle = ({ point }) => ({ label: point.label, ...styleOf(point) });
  return {
    ...timeChartSpec(view, [variable]),
    title: variable.name,
    y: variable.name,
    traces: variableTraces(view, variable, scenarioStyle, { colour: FOREGROUND_COLOUR }),
  };
}

const specsByVariable = (view, variables) => variables.map((variable) => variableSpec(view, variable));

/**
 * Returns one chart for each scenario, with a line for each output, and all with the same y axis. The inputs have other
 * units, so they keep their own charts.
 */
function specsByScenario(view, variables) {
  const outputs = variables.filter((variable) => !variable.lines);
  const specs = view.details.map((detail) => ({
    ...timeChartSpec(view, outputs),
    title: detail.point.label,
    y: "value",
    alwaysShowLegend: true,
    traces: outputs.flatMap((output, i) =>
      outputTraces(view, detail, output, { label: output.name, colour: seriesColour(i, outputs.length) }),
    ),
  }));
  const rangeY = fittedRangeY(
    specs.flatMap((spec) => spec.traces),
    view.state.log,
  );
  return [
    ...(outputs.length > 0 ? specs.map((spec) => ({ ...spec, rangeY })) : []),
    ...specsByVariable(
      view,
      variables.filter((variable) => variable.lines),
    ),
  ];
}

/** If a panel has several groups or families, the colour shows those, and the dash pattern shows the scenario. */
function panelSpec(view, lines, lineLabels) {
  if (!lines[0].label) return variableSpec(view, lines[0].variable);
  const traces = lines.flatMap(({ variable, label }) => {
    const colour = seriesColour(lineLabels.indexOf(label), lineLabels.length);
    const scenarioStyle = (detail, i) => ({
      label: joinLabel([label, view.details.length > 1 && detail.point.label]),
      colour,
      dash: DASH_PATTERNS[i % DASH_PATTERNS.length],
    });
    return variableTraces(view, variable, scenarioStyle, { label, colour });
  });
  const variables = lines.map((line) => line.variable);
  const y = variables.every((variable) => variable.family === variables[0].family) ? variables[0].family : "value";
  return { ...timeChartSpec(view, variables), y, traces };
}

/** Returns a variable's traces in all selected scenarios. An input that is the same in all has `commonStyle`. */
function variableTraces(view, variable, scenarioStyle, commonStyle) {
  if (!variable.lines) {
    return view.details.flatMap((detail, i) => outputTraces(view, detail, variable, scenarioStyle(detail, i)));
  }
  return variable.lines.flatMap(({ scenario, member, steps, x, y }) => {
    const i = view.details.findIndex((detail) => detail.scenario === scenario);
    if (scenario !== SAME_IN_ALL && i < 0) return [];
    const style = scenario === SAME_IN_ALL ? commonStyle : scenarioStyle(view.details[i], i);
    const ofMember = member !== SAME_IN_ALL && { pointLabels: x.map(() => `member ${member}`) };
    return [{ style: "LINE", steps, x, y, lineWidth: ofMember ? 1 : undefined, ...style, ...ofMember }];
  });
}

/** Returns the traces of one output in one scenario: the paths of single members, and then the mean. */
function outputTraces({ results, state }, detail, { index }, style) {
  const paths = state.hidePaths ? [] : detail.paths;
  const curve = state.hideBands ? { mean: detail.series[index].mean } : detail.series[index];
  return [
    ...paths.map((path) => ({ style: "LINE", faint: true, colour: style.colour, x: results.times, y: path[index] })),
    curveTrace(results.times, curve, style),
  ];
}
