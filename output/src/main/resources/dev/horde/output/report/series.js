// Outputs over time, and the phase plane.

// Gives each scenario its names: `setting` without the engine, and `label` with it where there are several.
function nameScenarios(results) {
  const engines = distinct(results.points.map((point) => point.engine));
  for (const point of results.points) {
    point.setting = [point.caseName, ...point.values.map((value, i) => `${results.swept[i]} = ${number(value, 4)}`)]
      .filter(Boolean)
      .join(", ");
    point.label = [(engines.length > 1 || !point.setting) && point.engine, point.setting].filter(Boolean).join(", ");
  }
  const byNumber = new Map(results.points.map((point) => [point.scenario, point]));
  results.details.forEach((detail) => (detail.point = byNumber.get(detail.scenario)));
}

// Colour goes by the setting and dashes by the engine, unless only the engines differ.
function looks(points, settingOf = (point) => point.setting) {
  const settings = distinct(points.map(settingOf));
  const engines = distinct(points.map((point) => point.engine));
  return (point) => ({
    colour:
      settings.length > 1
        ? colourOf(settings.indexOf(settingOf(point)), settings.length)
        : colourOf(engines.indexOf(point.engine)),
    dash: DASHES[engines.indexOf(point.engine) % DASHES.length],
  });
}

const curveTrace = (x, curve, rest) => ({
  style: "LINE",
  x,
  y: curve.mean,
  lower: curve.lower,
  upper: curve.upper,
  ...rest,
});

// Which of many to draw: a few at first, and then those that are ticked.
function picker(controls, key, items, nameOf, first) {
  const picked = (controls.state[key] ??= new Map());
  const isOn = (item) => picked.get(nameOf(item)) ?? first.includes(item);
  const boxes = items.map((item) =>
    el(
      "label.chip",
      {},
      el("input", {
        type: "checkbox",
        checked: isOn(item),
        onchange(event) {
          picked.set(nameOf(item), event.target.checked);
          controls.redraw();
        },
      }),
      nameOf(item),
    ),
  );
  const chosen = items.filter(isOn);
  return {
    chosen,
    node:
      items.length > 1 &&
      el(
        "details",
        {
          open: controls.state[key + "Open"] ?? false,
          ontoggle: (event) => (controls.state[key + "Open"] = event.target.open),
        },
        el("summary", {}, `${chosen.length} of ${items.length} ${key}`),
        el("div.chips", {}, boxes),
      ),
  };
}

function pickScenarios(controls, details) {
  const engines = distinct(details.map((detail) => detail.point.engine)).length;
  const settings = evenly(
    distinct(details.map((detail) => detail.point.setting)),
    Math.min(PALETTE.length, Math.floor(12 / engines)),
  );
  return picker(
    controls,
    "scenarios",
    details,
    (detail) => `${detail.scenario}: ${detail.point.label}`,
    details.filter((detail) => settings.includes(detail.point.setting)),
  );
}

function overTime(results, state) {
  return section("Over time", state, (controls) => {
    const scenarios = pickScenarios(controls, results.details);
    const variables = picker(controls, "variables", upTo(results.outputs.length), (i) => results.outputs[i], upTo(12));
    const shown = scenarios.chosen;
    const look = looks(shown.map((detail) => detail.point));
    const traces = (detail, output, rest) => [
      ...(state.hidePaths ? [] : detail.paths).map((path) => ({
        style: "LINE",
        faint: true,
        colour: rest.colour,
        x: results.times,
        y: path[output],
      })),
      curveTrace(results.times, state.hideBands ? { mean: detail.series[output].mean } : detail.series[output], rest),
    ];
    const layouts =
      results.details.length > 1 ? ["scenarios overlaid", "side by side"] : ["a chart each", "in one chart"];
    const sideBySide = controls.chosen("layout", layouts) === 1;
    const specs = sideBySide
      ? shown.map((detail) => ({
          title: detail.point.label,
          y: "value",
          alwaysLegend: true,
          traces: variables.chosen.flatMap((output, i) =>
            traces(detail, output, { label: results.outputs[output], colour: colourOf(i, variables.chosen.length) }),
          ),
        }))
      : variables.chosen.map((output) => ({
          title: results.outputs[output],
          y: results.outputs[output],
          traces: shown.flatMap((detail) =>
            traces(detail, output, { label: detail.point.label, ...look(detail.point) }),
          ),
        }));
    const rangeY = sideBySide
      ? limits(
          specs.flatMap((spec) => spec.traces.flatMap((trace) => [trace.y, trace.lower ?? [], trace.upper ?? []])),
          state.log,
          0.04,
        )
      : undefined;
    const banded = results.details.some((detail) => detail.series.some((curve) => curve.lower.length > 0));
    const paths = results.details.some((detail) => detail.paths.length > 0);
    return [
      toolbar(
        controls.select("layout", "Layout", layouts),
        controls.tick("log", "log scale"),
        banded && controls.tick("hideBands", "no bands"),
        paths && controls.tick("hidePaths", "no single members"),
      ),
      scenarios.node,
      variables.node,
      grid(specs.map((spec) => figure({ ...spec, x: "time", logY: state.log, rangeY }))),
      note(
        (banded ? `Lines are means, and bands show ${results.band}. ` : "") +
          (paths ? "Thin lines are single members. " : "") +
          "Point for values; drag to zoom, and double-click to go back.",
      ),
    ];
  });
}

function phasePlane(results, state) {
  return section("Phase plane", state, (controls) => {
    const scenarios = pickScenarios(controls, results.details);
    const look = looks(scenarios.chosen.map((detail) => detail.point));
    const [x, y] = [controls.chosen("x", results.outputs), controls.chosen("y", results.outputs, 1)];
    const tags = results.times.map((time) => `time = ${number(time)}`);
    return [
      toolbar(controls.select("x", "Across", results.outputs), controls.select("y", "Up", results.outputs, 1)),
      scenarios.node,
      grid([
        figure({
          title: `${results.outputs[y]} against ${results.outputs[x]}`,
          x: results.outputs[x],
          y: results.outputs[y],
          caption: "The path of the means. A ring marks its start.",
          traces: scenarios.chosen.flatMap(({ series, point }) => [
            { style: "LINE", label: point.label, x: series[x].mean, y: series[y].mean, tags, ...look(point) },
            { style: "RINGS", x: series[x].mean.slice(0, 1), y: series[y].mean.slice(0, 1), ...look(point) },
          ]),
        }),
      ]),
    ];
  });
}
