// Differences from the baseline, and sensitivity.

function comparison(results, state) {
  return section(`Compared with ${results.baseline}`, state, (controls) => {
    const scenarios = pickScenarios(
      controls,
      results.details.filter((detail) => detail.differences.length > 0),
    );
    // With the baseline among them, each case keeps the colour that it has over time.
    const look = looks(
      results.details
        .filter((detail) => detail.differences.length === 0 || scenarios.chosen.includes(detail))
        .map((detail) => detail.point),
    );
    const titleOf = (name) => `difference in ${name}`;
    return [
      ...metricFigures(
        results,
        results.points.filter((point) => point.differences),
        controls,
        (point) => point.differences,
        titleOf,
        true,
      ),
      scenarios.node,
      grid(
        results.outputs
          .slice(0, 12)
          .map((name, output) =>
            figure({
              title: titleOf(name),
              x: "time",
              y: titleOf(name),
              alwaysLegend: true,
              traces: scenarios.chosen.map((detail) =>
                curveTrace(results.times, detail.differences[output], {
                  label: detail.point.label,
                  ...look(detail.point),
                }),
              ),
            }),
          ),
      ),
      note(
        "Each member is set against itself in the baseline, on the same random numbers. Whiskers and bands are 95% intervals of the mean difference.",
      ),
    ];
  });
}

function sensitivity(results, state) {
  return section("Sensitivity", state, (controls) => {
    const labels = results.details.map((detail) => detail.point.label);
    const { effects } = results.details[controls.chosen("scenario", labels)];
    const kinds = ["total effect", "first order"];
    const kind = controls.chosen("kind", kinds);
    const ofMetrics = results.metrics.map((name, metric) => {
      const ranked = [...effects].sort((a, b) => b.total.at(-1).mean[metric] - a.total.at(-1).mean[metric]);
      return {
        ...dotRows(
          name,
          "share of variance",
          ranked.map((effect) => effect.factor),
          [
            { label: "total effect", curve: curveOver(ranked, (effect) => effect.total.at(-1), metric) },
            { label: "first order", style: "RINGS", curve: curveOver(ranked, (effect) => effect.first.at(-1), metric) },
          ],
        ),
        rangeX: [-0.05, 1.08],
      };
    });
    const ofOutputs = results.outputs
      .slice(0, 12)
      .map((name, output) => ({
        title: `${name}: ${kinds[kind]}`,
        x: "time",
        y: "share of variance",
        rangeY: [-0.05, 1.08],
        alwaysLegend: true,
        traces: effects.map((effect, i) =>
          curveTrace(results.times, (kind === 0 ? effect.total : effect.first)[output], {
            label: effect.factor,
            colour: colourOf(i, effects.length),
          }),
        ),
      }));
    return [
      toolbar(
        controls.select("scenario", "Scenario", labels),
        ofOutputs.length > 0 && controls.select("kind", "Over time", kinds),
      ),
      grid([...ofMetrics, ...ofOutputs].map(figure)),
      note(
        "Sobol's indices with 95% intervals. First order is what a factor explains alone; its total effect includes what it does together with others.",
      ),
    ];
  });
}
