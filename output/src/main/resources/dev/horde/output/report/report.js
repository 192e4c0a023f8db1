// A whole report, from what Page.java writes. `states` keeps the reader's choices when it is drawn again.

function failures(results) {
  return el(
    "section",
    {},
    el("h2", {}, "Failed members"),
    table([
      ["scenario", "failed", "reason"],
      ...results.failures.map((one) => [one.scenario, `${one.failed} of ${one.members}`, one.reason]),
    ]),
    note(
      "The statistics leave them out." +
        (results.scenariosFailed > results.failures.length
          ? ` These are the first ${results.failures.length} of ${results.scenariosFailed} such scenarios.`
          : ""),
    ),
  );
}

function resultSections(results, state) {
  nameScenarios(results);
  const { details, points, outputs } = results;
  const mapped = details.filter((detail) => detail.fieldMeans.length > 0);
  return [
    results.failures.length > 0 && failures(results),
    details.length > 0 && outputs.length > 0 && overTime(results, state("time")),
    points.length > 0 && results.metrics.length > 0 && metrics(results, state("metrics")),
    points.some((point) => point.differences) && comparison(results, state("comparison")),
    details.some((detail) => detail.effects.length > 0) && sensitivity(results, state("sensitivity")),
    mapped.length > 0 &&
      fields(
        results.fields,
        mapped.map((detail) => ({
          label: detail.point.label,
          kinds: { mean: detail.fieldMeans, sd: detail.fieldSds },
        })),
        state("fields"),
      ),
    details.length > 0 && outputs.length > 1 && results.times.length > 2 && phasePlane(results, state("phase")),
  ];
}

function report(page, states) {
  const state = (key) => (states[key] ??= {});
  const { about, film } = page;
  return [
    el(
      "header",
      {},
      el("h1", {}, about.name),
      note(about.line),
      page.summary.map((text) => el("p", {}, text)),
      page.warnings.map((text) => el("p.warning", {}, text)),
      note(
        page.omissions.length > 0 &&
          `To stay small, this page shows ${page.omissions.join("; ")}. The tables have all.`,
      ),
    ),
    film?.frames.length > 0 && agents(film, state("agents")),
    film?.fieldValues.length > 0 &&
      fields(film.fields, [{ label: "", kinds: { value: film.fieldValues } }], state("fields")),
    page.figures.length > 0 &&
      el(
        "section",
        {},
        el("h2", {}, "Figures"),
        grid(
          page.figures.map((spec) =>
            figure({ ...spec, traces: spec.traces.map((trace) => ({ ...trace, colour: colourOf(trace.colour) })) }),
          ),
        ),
      ),
    ...page.tables.map((shown) =>
      el(
        "section",
        {},
        el("h2", {}, shown.title),
        table(shown.rows),
        note(shown.more > 0 && `${shown.more} more rows are in ${shown.file}.`),
      ),
    ),
    ...(page.results ? resultSections(page.results, state) : []),
    el(
      "section",
      {},
      el("h2", {}, "The model"),
      el(
        "div.model",
        {},
        Object.entries(about.model).map(([heading, lines]) =>
          el("div", {}, el("h3", {}, heading), el("pre", {}, lines.join("\n"))),
        ),
      ),
    ),
    el("section", {}, el("h2", {}, "Settings"), el("pre", {}, about.settings)),
  ].filter(Boolean);
}
