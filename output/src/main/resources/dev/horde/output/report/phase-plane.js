// The section that plots the mean of one output against the mean of another.

/* global controlBar, figure, figureGrid, formatTime, interactiveSection, lineStyles, selectScenarios */
/* exported phasePlaneSection */

function phasePlaneSection(results, state) {
  return interactiveSection("Phase plane", state, (controls) => {
    const outputs = results.outputs.map((output) => output.name);
    // Two groups of one family make a dull default, so the y axis starts with the next family.
    const defaultY = Math.max(
      1,
      results.outputs.findIndex((output) => output.family !== results.outputs[0].family),
    );
    const scenarios = selectScenarios(controls, results.details);
    const styleOf = lineStyles(scenarios.selected.map((detail) => detail.point));
    const x = controls.selectedIndex("x", outputs);
    const y = controls.selectedIndex("y", outputs, defaultY);
    const pointLabels = results.times.map((time) => formatTime(results.calendar, time));
    const traces = scenarios.selected.flatMap(({ series, point }) => [
      { style: "LINE", label: point.label, x: series[x].mean, y: series[y].mean, pointLabels, ...styleOf(point) },
      { style: "RINGS", x: series[x].mean.slice(0, 1), y: series[y].mean.slice(0, 1), ...styleOf(point) },
    ]);
    const spec = {
      title: `${outputs[y]} against ${outputs[x]}`,
      x: outputs[x],
      y: outputs[y],
      caption: "Each line shows how the means change over time. A ring marks its start.",
      traces,
    };
    return [
      controlBar(controls.select("x", "x axis", outputs), controls.select("y", "y axis", outputs, defaultY)),
      scenarios.node,
      figureGrid([figure(spec)]),
    ];
  });
}
