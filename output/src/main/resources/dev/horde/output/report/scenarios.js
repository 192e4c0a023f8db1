// The labels, line styles and selection of scenarios.
//
// ReportModel.java describes a scenario with two records. A `point` has its engine, its swept values and its metrics.
// A `detail` has its time series and its fields. In a large sweep, only some scenarios have a detail.

/* global DASH_PATTERNS, distinct, formatValue, joinLabel, multiSelect, PALETTE, sampleEvenly, seriesColour */
/* exported labelScenarios, lineStyles, MAX_OUTPUT_CHARTS, selectScenarios */

// The maximum number of scenarios that are selected before the reader makes a choice.
const MAX_DEFAULT_SCENARIOS = 12;

// The maximum number of outputs that a section draws. In the section "Over time", the reader can select more.
const MAX_OUTPUT_CHARTS = 12;

/**
 * Adds two texts to each point, and links each detail to its point.
 *
 * `setting` names the case and the swept values. `label` also names the engine if that is needed to identify it.
 */
function labelScenarios(results) {
  const engines = distinct(results.points.map((point) => point.engine));
  for (const point of results.points) {
    const values = point.values.map((value, i) => formatValue(results.swept[i], value, 4));
    point.setting = joinLabel([point.caseName, ...values]);
    point.label = joinLabel([(engines.length > 1 || !point.setting) && point.engine, point.setting]);
  }
  const pointsByScenario = new Map(results.points.map((point) => [point.scenario, point]));
  for (const detail of results.details) detail.point = pointsByScenario.get(detail.scenario);
}

/**
 * Returns a function that gives the colour and the dash pattern of a point's line.
 *
 * The colour shows the setting, and the dash pattern shows the engine. With only one setting, both show the engine.
 */
function lineStyles(points, settingOf = (point) => point.setting) {
  const settings = distinct(points.map(settingOf));
  const engines = distinct(points.map((point) => point.engine));
  return (point) => {
    const settingIndex = settings.indexOf(settingOf(point));
    const engineIndex = engines.indexOf(point.engine);
    return {
      colour: settings.length > 1 ? seriesColour(settingIndex, settings.length) : seriesColour(engineIndex),
      dash: DASH_PATTERNS[engineIndex % DASH_PATTERNS.length],
    };
  };
}

/** Lets the reader select scenarios. The default is a few evenly spaced settings, each with all its engines. */
function selectScenarios(controls, details) {
  const engineCount = distinct(details.map((detail) => detail.point.engine)).length;
  const maxSettings = Math.min(PALETTE.length, Math.floor(MAX_DEFAULT_SCENARIOS / engineCount));
  const settings = sampleEvenly(distinct(details.map((detail) => detail.point.setting)), maxSettings);
  const defaults = details.filter((detail) => settings.includes(detail.point.setting));
  return multiSelect(controls, "scenarios", details, (detail) => `${detail.scenario}: ${detail.point.label}`, defaults);
}
