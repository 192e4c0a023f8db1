// Each metric against the swept parameters: dots without an axis, a line for one, a heat map for two, a scatter for a design.

const sortedValues = (points, axis) =>
  distinct(points.map((point) => point.values[axis]).filter(finite)).sort((a, b) => a - b);

// Whether the values are spread more evenly on a log scale, and by far.
function suitsLog(values) {
  const middle = values[Math.floor((values.length - 1) / 2)];
  return values.length > 2 && values[0] > 0 && values.at(-1) / values[0] >= 50 && middle < 0.15 * values.at(-1);
}

function curveOver(points, curveOf, metric) {
  const column = (key) => points.map((point) => curveOf(point)[key][metric]);
  return { mean: column("mean"), lower: column("lower"), upper: column("upper") };
}

// A dot with whiskers in each named row, from the top down.
function dotRows(title, x, names, series) {
  const rows = names.map((name, i) => names.length - 1 - i);
  return {
    title,
    x,
    y: " ",
    ticksY: names.map((name) => (name.length > 26 ? name.slice(0, 25) + "…" : name)).reverse(),
    rangeY: [-0.6, names.length - 0.4],
    height: 70 + Math.max(90, 26 * names.length),
    traces: series.map(({ curve, ...rest }, i) => ({
      style: "POINTS",
      colour: colourOf(i),
      x: curve.mean,
      left: curve.lower,
      right: curve.upper,
      tags: names,
      y: rows.map((row) => row + 0.25 * ((series.length - 1) / 2 - i)),
      ...rest,
    })),
  };
}

function alongAxis(results, points, axis, sampled, curveOf, metric) {
  const others = (point) =>
    [
      point.caseName,
      ...(sampled ? [] : point.values.map((value, i) => i !== axis && `${results.swept[i]} = ${number(value, 4)}`)),
    ]
      .filter(Boolean)
      .join(", ");
  const engines = distinct(points.map((point) => point.engine));
  const settings = evenly(distinct(points.map(others)), 12);
  const lines = new Map();
  for (const point of points.filter((point) => settings.includes(others(point)))) {
    const label = [engines.length > 1 && point.engine, others(point)].filter(Boolean).join(", ");
    lines.get(label)?.push(point) ?? lines.set(label, [point]);
  }
  const look = looks(
    [...lines.values()].map((line) => line[0]),
    others,
  );
  return {
    x: results.swept[axis],
    logX: suitsLog(sortedValues(points, axis)),
    caption: distinct(points.map(others)).length > settings.length && `${settings.length} of the lines.`,
    traces: [...lines].map(([label, line]) => {
      line.sort((a, b) => a.values[axis] - b.values[axis]);
      return curveTrace(
        line.map((point) => point.values[axis]),
        curveOver(line, curveOf, metric),
        {
          label,
          ...look(line[0]),
          marked: line.length <= 30,
          ...(sampled && { style: "POINTS", tags: line.map((point) => point.setting) }),
        },
      );
    }),
  };
}

function overTwoAxes(results, points, [across, up], curveOf, metric) {
  const [xs, ys] = [sortedValues(points, across), sortedValues(points, up)];
  const [columns, rows] = [xs, ys].map((values) => new Map(values.map((value, i) => [value, i])));
  const cells = Array(xs.length * ys.length).fill(null);
  points.forEach(
    (point) =>
      (cells[rows.get(point.values[up]) * xs.length + columns.get(point.values[across])] = curveOf(point).mean[metric]),
  );
  return {
    x: results.swept[across],
    y: results.swept[up],
    ...heat(xs, ys, cells, extent([cells]), results.metrics[metric], suitsLog(xs), suitsLog(ys)),
  };
}

// Gives controls and figures. `curveOf` picks a scenario's metrics or their differences.
function metricFigures(results, points, controls, curveOf, titleOf, withZero = false) {
  const axes = upTo(results.swept.length).filter((axis) => sortedValues(points, axis).length > 1);
  const names = axes.map((axis) => results.swept[axis]);
  const each = (spec) =>
    grid(
      results.metrics.map((name, metric) =>
        figure({ y: titleOf(name), ...spec(metric, titleOf(name)), title: titleOf(name) }),
      ),
    );
  if (axes.length === 0) {
    const shown = evenly(points, 40);
    return [
      each((metric, title) => {
        const curve = curveOver(shown, curveOf, metric);
        return {
          ...dotRows(
            title,
            title,
            shown.map((point) => point.label),
            [{ curve }],
          ),
          rangeX: withZero ? limits([[0], curve.mean, curve.lower, curve.upper], false, 0.06) : undefined,
        };
      }),
    ];
  }
  const across = axes[controls.chosen("across", names)];
  const views = axes.length > 1 && !results.sampled ? ["heat map", "lines"] : ["lines"];
  const choices = [controls.select("view", "Show", views), controls.select("across", "Across", names)];
  if (views[controls.chosen("view", views)] === "lines") {
    return [
      toolbar(choices),
      each((metric) => alongAxis(results, points, across, results.sampled && axes.length > 1, curveOf, metric)),
    ];
  }
  const rest = axes.filter((axis) => axis !== across);
  const up = rest[controls.chosen("up", rest)];
  const sliceOf = (point) =>
    [
      point.engine,
      point.caseName,
      ...rest.filter((axis) => axis !== up).map((axis) => `${results.swept[axis]} = ${number(point.values[axis])}`),
    ]
      .filter(Boolean)
      .join(", ");
  const slices = distinct(points.map(sliceOf));
  const slice = points.filter((point) => sliceOf(point) === slices[controls.chosen("slice", slices)]);
  return [
    toolbar(
      choices,
      controls.select(
        "up",
        "Up",
        rest.map((axis) => results.swept[axis]),
      ),
      controls.select("slice", "At", slices),
    ),
    each((metric) => overTwoAxes(results, slice, [across, up], curveOf, metric)),
  ];
}

function metrics(results, state) {
  const spread = results.points.some((point) => point.metrics.lower.length > 0);
  return section("Metrics", state, (controls) => [
    results.points.length === 1
      ? table([
          ["metric", "mean", ...(spread ? ["from", "to"] : [])],
          ...results.metrics.map((name, i) => [
            name,
            ...["mean", ...(spread ? ["lower", "upper"] : [])].map((key) => number(results.points[0].metrics[key][i])),
          ]),
        ])
      : metricFigures(
          results,
          results.points,
          controls,
          (point) => point.metrics,
          (name) => name,
        ),
    note(spread && `Means, with ${results.band}.`),
  ]);
}
