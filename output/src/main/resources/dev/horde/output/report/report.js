// A whole report, built from the JSON that ReportPage.java writes.

/* global agentsSection, comparisonSection, element, fieldsSection, figure, figureGrid, flowDiagram, labelScenarios */
/* global metricsSection, note, omissionNote, phasePlaneSection, section, sensitivitySection, seriesColour, table */
/* global timeAxis, timeSeriesSection */
/* exported renderReport */

/** Returns the report's elements. `states` stores the reader's choices in each section, for the next call. */
function renderReport(page, states) {
  const stateOf = (key) => (states[key] ??= {});
  return [
    reportHeader(page),
    ...(page.replay ? replaySections(page.replay, page.calendar, stateOf) : []),
    page.figures.length > 0 &&
      section("Figures", figureGrid(page.figures.map((spec) => analysisFigure(spec, page.calendar)))),
    ...page.tables.map(tableSection),
    ...(page.results ? resultSections({ ...page.results, calendar: page.calendar }, stateOf) : []),
    modelSection(page.about.model, flowDiagram(page.diagram, stateOf("diagram"))),
    section("Settings", element("pre", {}, page.about.settings)),
  ].filter(Boolean);
}

function reportHeader({ about, summary, warnings, omissions }) {
  return element(
    "header",
    {},
    element("h1", {}, about.name),
    note(about.line),
    summary.map((text) => element("p", {}, text)),
    warnings.map((text) => element("p.warning", {}, text)),
    omissionNote(omissions),
  );
}

function replaySections(recording, calendar, stateOf) {
  const fieldSource = { label: "", statistics: { value: recording.fieldValues } };
  return [
    recording.frames.length > 0 && agentsSection(recording, calendar, stateOf("agents")),
    recording.fieldValues.length > 0 && fieldsSection(recording.fields, [fieldSource], calendar, stateOf("fields")),
  ];
}

function resultSections(results, stateOf) {
  labelScenarios(results);
  const { details, points, outputs, metrics, inputs } = results;
  [outputs, metrics].forEach((variables) => variables.forEach((variable, index) => (variable.index = index)));
  const fieldSources = details
    .filter((detail) => detail.fieldMeans.length > 0)
    .map((detail) => ({ label: detail.point.label, statistics: { mean: detail.fieldMeans, sd: detail.fieldSds } }));
  const hasPhasePlane = details.length > 0 && outputs.length > 1 && results.times.length > 2;
  return [
    results.failures.length > 0 && failuresSection(results),
    details.length > 0 && outputs.length + inputs.variables.length > 0 && timeSeriesSection(results, stateOf("time")),
    points.length > 0 && metrics.length > 0 && metricsSection(results, stateOf("metrics")),
    points.some((point) => point.differences) && comparisonSection(results, stateOf("comparison")),
    details.some((detail) => detail.effects.length > 0) && sensitivitySection(results, stateOf("sensitivity")),
    fieldSources.length > 0 && fieldsSection(results.fields, fieldSources, results.calendar, stateOf("fields")),
    hasPhasePlane && phasePlaneSection(results, stateOf("phase")),
  ];
}

/** In a figure that comes from Java, the colour of a trace is an index into the palette. */
function analysisFigure(spec, calendar) {
  const traces = spec.traces.map((trace) => ({ ...trace, colour: seriesColour(trace.colour) }));
  const isOverTime = spec.x === "time" || spec.x.startsWith("time (");
  return figure({ ...spec, ...(calendar && isOverTime && timeAxis(calendar)), traces });
}

function tableSection({ title, rows, file, more: omittedRows }) {
  return section(title, table(rows), note(omittedRows > 0 && `${omittedRows} more rows are in ${file}.`));
}

function failuresSection({ failures, scenariosFailed }) {
  const rows = failures.map(({ scenario, failed, members, reason }) => [scenario, `${failed} of ${members}`, reason]);
  const sentences = ["The statistics do not include these members."];
  if (scenariosFailed > failures.length) {
    sentences.push(`These are the first ${failures.length} of ${scenariosFailed} scenarios with failures.`);
  }
  return section("Failed members", table([["scenario", "failed", "reason"], ...rows]), note(sentences.join(" ")));
}

function modelSection(model, diagram) {
  const blocks = Object.entries(model).map(([heading, lines]) =>
    element("div", {}, element("h3", {}, heading), element("pre", {}, lines.join("\n"))),
  );
  return section("The model", diagram, element("div.model", {}, blocks));
}
