// The section that shows how each case differs from the baseline.

/* global curveTrace, interactiveSection, lineStyles, MAX_OUTPUT_CHARTS, metricFigures, note, selectScenarios */
/* global timeAxis, variableFigures */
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
    const outputSpec = ({ name, index }) => ({
      title: titleOf(name),
      ...timeAxis(results.calendar),
      y: titleOf(name),
      alwaysShowLegend: true,
      traces: scenarios.selected.map(({ differences, point }) =>
        curveTrace(results.times, differences[index], { label: point.label, ...styleOf(point) }),
      ),
    });
    return [
      ...metricFigures(results, results.points.filter(differencesOf), controls, differencesOf, titleOf, true),
      scenarios.node,
      variableFigures(controls, results.outputs, outputSpec, { key: "outputs", titleOf, maxSingle: MAX_OUTPUT_CHARTS }),
      note(
        "Each member is compared with the same member of the baseline, which uses the same random numbers. " +
          "Error bars and bands are 95% intervals of the mean difference.",
      ),
    ];
  });
}
