// Grids of small charts, with one chart for each group of a stratum.

/* global controlBar, distinct, element, extent, figure, figureGrid, fittedRangeX, fittedRangeY, legend, note */
/* global pickGroups, splitByFamily */
/* exported smallMultiples, variableFigures */

// By default the panels share a scale, unless a typical one would then use less than this part of its axis.
const MIN_SHARE_OF_AXIS = 1 / 6;

/**
 * Returns the controls and a grid for each family that the reader selects.
 *
 * `specOf(lines, lineLabels)` returns the ChartSpec of a panel. `lineLabels` has those of the whole grid, so that a
 * line can have the same colour in all its panels. `options.titleOf(name)` returns the title of a family. The other
 * options are those of `pickGroups`.
 */
function smallMultiples(controls, families, specOf, options) {
  if (families.length === 0) return [];
  const { menus, facets } = pickGroups(controls, families, options);
  const grids = facets.map((facet) => {
    const title = `${options.titleOf?.(facet.name) ?? facet.name} ${facet.scope}`;
    const specs = panelSpecs(facet, title, specOf);
    return { title, specs, panelCount: facet.panelCount, scale: specs.length > 0 && sharedScale(specs) };
  });
  const [scaleKey, scales] = [options.key + "Scale", ["shared", "for each panel"]];
  const defaultScale = grids.some(({ scale }) => scale && scale.flattensPanels) ? 1 : 0;
  const sharesScale = controls.selectedIndex(scaleKey, scales, defaultScale) === 0;
  return [
    controlBar(menus, grids.some((grid) => grid.scale) && controls.select(scaleKey, "Scale", scales, defaultScale)),
    ...grids.map((grid) => panelGrid(grid, sharesScale && grid.scale?.range)),
  ];
}

function panelSpecs({ stratum, panels }, title, specOf) {
  const lineLabels = distinct(panels.flatMap((panel) => panel.lines.map((line) => line.label)));
  return panels.map(({ label, lines }) => ({
    ...specOf(lines, lineLabels),
    title: `${title}: ${label}`,
    // A number means nothing without the name of its stratum.
    panel: /^\d+$/.test(label) ? `${stratum} ${label}` : label,
  }));
}

/** Returns the `range` of the values' axis that fits all the charts, or null if they fix their own ranges. */
function sharedScale(specs) {
  const [first] = specs;
  const [key, fit, log] = first.categoriesY
    ? ["rangeX", fittedRangeX, first.logX]
    : ["rangeY", fittedRangeY, first.logY];
  if (first[key]) return null;
  const range = fit(
    specs.flatMap((spec) => spec.traces),
    log,
  );
  const span = ([low, high]) => high - low;
  const spans = specs.map((spec) => span(fit(spec.traces, log))).sort((a, b) => a - b);
  const flattensPanels = !log && !first.categoriesY && spans[spans.length >> 1] < MIN_SHARE_OF_AXIS * span(range);
  return { range: { [key]: range }, flattensPanels };
}

function panelGrid({ title, specs, panelCount }, range) {
  // A colour bar or the names of rows would leave no room in a narrow panel.
  const needsWidth = specs.some((spec) => spec.colourBar || spec.categoriesY);
  const count = specs.length < panelCount && element("small", {}, ` (${specs.length} of ${panelCount})`);
  return element(
    "div.facet",
    {},
    element("h3", {}, title, count),
    legend({ traces: specs.flatMap((spec) => spec.traces), alwaysShowLegend: specs[0]?.alwaysShowLegend }),
    element(
      needsWidth ? "div.grid.panels.wide" : "div.grid.panels",
      {},
      specs.map((spec) => figure({ ...spec, ...range, caption: false })),
    ),
    note(specs.length > 0 ? specs[0].caption : "No group on this page matches the choice."),
  );
}

/**
 * Returns a figure for each variable that stands alone, followed by small multiples of the families, with one variable
 * in each panel. `specOf(variable)` returns a ChartSpec.
 */
function variableFigures(controls, variables, specOf, { key, titleOf, maxSingle = Infinity }) {
  const { single, families } = splitByFamily(variables);
  const heightOf = (variable) => {
    const spec = specOf(variable);
    return spec.colourBar?.high ?? extent(spec.traces.map((trace) => (spec.categoriesY ? trace.x : trace.y)))[1];
  };
  return [
    single.length > 0 && figureGrid(single.slice(0, maxSingle).map((variable) => figure(specOf(variable)))),
    ...smallMultiples(controls, families, ([line]) => specOf(line.variable), { key, titleOf, heightOf }),
  ];
}
