// The section that shows how each case differs from the baseline.

/* global curveTrace, figure, figureGrid, interactiveSection, lineStyles, MAX_OUTPUT_CHARTS, metricFigures, note */
/* global selectScenarios */
/* exported comparisonSection */

function comparisonSection(results, state) {
  return interactiveSection(`Compared with ${results.baseline}`, state, (controls) => {
    const hasDifferences = (detail) => detail.differences.length > 0;
    const scenarios = selectScenarios(controls, results.details.filter(hasDifferences));
    // The baseline is not drawn, but it is given a colour, so that each case has the same colour as in "Over time".
    const styled = results.details.filter((detail) => !hasDifferences(detail) || scenarios.selected.includes(detail));
    const styleOf = lineStyles(styled.map((detail) => detail.point));
    const titleOf = (name) => `difference in ${name}`;
    const differencesOf = (point) => point.differences;
    const outputFigure = (name, output) =>
      figure({
        title: titleOf(name),
        x: "time",
        y: titleOf(name),
        alwaysShowLegend: true,
        traces: scenarios.selected.map(({ differences, point }) =>
          curveTrace(results.times, differences[output], { label: point.label, ...styleOf(point) }),
        ),
      });
    return [
      ...metricFigures(results, results.points.filter(differencesOf), controls, differencesOf, titleOf, true),
      scenarios.node,
      figureGrid(results.outputs.slice(0, MAX_OUTPUT_CHARTS).map(outputFigure)),
      note(
        "Each member is compared with the same member of the baseline, which uses the same random numbers. " +
          "Error bars and bands are 95% intervals of the mean difference.",
      ),
    ];
  });
}
