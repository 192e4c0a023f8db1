package dev.horde.output.hub;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.output.report.ResultWriter;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.tables.SubmissionFile;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Two made-up hubs with a sweep for each, and a way to run those and to query the files with DuckDB. */
final class HubFixture {
    /** A weekly forecast hub with two rounds, in version 6 of the schema. */
    static final String FORECAST_HUB = """
        {"rounds": [{"round_id_from_variable": true, "round_id": "reference_date", "model_tasks": [
          {"task_ids": {
             "reference_date": {"required": null, "optional": ["2030-01-12", "2030-01-19"]},
             "target": {"required": null, "optional": ["wk cases"]},
             "horizon": {"required": [0, 1], "optional": [-1, 2]},
             "location": {"required": ["06"], "optional": ["36", "US"]},
             "target_end_date": {"required": null,
               "optional": ["2030-01-05", "2030-01-12", "2030-01-19", "2030-01-26", "2030-02-02"]}},
           "output_type": {
             "quantile": {"output_type_id": {"required": [0.250, 0.5, 0.75]}, "is_required": true,
               "value": {"type": "double", "minimum": 0}},
             "mean": {"output_type_id": {"required": null}, "is_required": false, "value": {"type": "double"}},
             "sample": {"output_type_id_params": {"type": "character", "max_length": 5, "min_samples_per_task": 4,
               "max_samples_per_task": 4, "compound_taskid_set": ["reference_date", "target", "location"]},
               "is_required": false, "value": {"type": "integer", "minimum": 0}}},
           "target_metadata": [{"target_id": "wk cases", "target_keys": {"target": "wk cases"}, "time_unit": "week"}]},
          {"task_ids": {
             "reference_date": {"required": null, "optional": ["2030-01-12", "2030-01-19"]},
             "target": {"required": null, "optional": ["season size"]},
             "horizon": {"required": null, "optional": null},
             "location": {"required": null, "optional": ["06", "36", "US"]},
             "target_end_date": {"required": null, "optional": null}},
           "output_type": {
             "median": {"output_type_id": {"required": null}, "is_required": true, "value": {"type": "double"}},
             "sample": {"output_type_id_params": {"type": "character", "min_samples_per_task": 2,
               "max_samples_per_task": 2}, "is_required": false, "value": {"type": "double"}},
             "pmf": {"output_type_id": {"required": ["low", "high"]}, "is_required": false, "value": {"type": "double"}}},
           "target_metadata": [{"target_id": "season size", "target_keys": {"target": "season size"}}]}]}],
         "derived_task_ids": ["target_end_date"]}
        """;

    static final String FORECAST_SWEEP = """
        model:
          strata: {state: ['06', '36']}
          compartments: {'X[state]': 0}
          parameters: {'rate[state]': [2, 5]}
          flows: {'onset[state]': '-> X[state] @ rate[state] * (1 + t / 7)'}
        time: {start: 2029-12-29, end: 2030-01-26, every: 7}
        members: 41
        observe: {'cases[state]': 'poisson(incidence(onset[state]))'}
        outputs: {national: sum(cases), 'expected[state]': 'incidence(onset[state]) + 0.5'}
        metrics: {size: peak(national)}
        hub:
          model: team-model
          targets:
            wk cases: [cases, {from: national, with: {location: US}}]
            season size: {from: size, with: {location: US}}
          tasks: {location: state}
        """;

    /** A scenario hub in version 2 of the schema. It has one round and one target, and horizon 1 ends on day 6. */
    static final String SCENARIO_HUB = """
        {"rounds": [{"round_id_from_variable": false, "round_id": "round_3", "file_format": ["parquet"], "model_tasks": [
          {"task_ids": {
             "origin_date": {"required": ["2030-01-06"], "optional": null},
             "scenario_id": {"required": ["A-2030", "B-2030"], "optional": null},
             "age_group": {"required": ["0-17"], "optional": ["18-130"]},
             "horizon": {"required": [1, 2], "optional": null}},
           "output_type": {
             "median": {"output_type_id": {"required": null, "optional": ["NA"]}, "value": {"type": "integer"}},
             "quantile": {"output_type_id": {"required": [0.1, 0.9], "optional": [0, 1]},
               "value": {"type": "integer", "minimum": 0, "maximum": 1000}}},
           "target_metadata": [{"target_id": "cum cases", "target_keys": null, "time_unit": "week"}]}]}]}
        """;

    /** X is {@code k * weight * t + 0.25}, and t is 7 on 2030-01-12. */
    static final String SCENARIO_SWEEP = """
        model:
          strata: {age: [young, old]}
          compartments: {'X[age]': 0.25}
          parameters: {k: 1, 'weight[age]': [1, 10]}
          equations: {'X[age]': 'k * weight[age]'}
        time: {start: 2030-01-05, end: 2030-01-19, every: 1}
        cases: {A-2030: {}, B-2030: {k: 3}}
        hub:
          model: team-model
          targets: {cum cases: X}
          tasks: {scenario_id: case, age_group: {from: age, labels: {young: 0-17, old: 18-130}}}
          horizon_zero: -1
          round_values: true
        """;

    record Written(HubSubmission submission, SubmissionFile.Outcome outcome, Path file) {
        /** Runs a query in which {@code hub} is the written file. A CSV file is read as text. */
        List<String> query(String sql) throws SQLException {
            String table = submission.isParquet() ? "read_parquet('" + file + "')" : text(file);
            return HubFixture.query("with hub as (from " + table + ") " + sql);
        }

        String table(String name) {
            return text(file.resolveSibling(name));
        }

        private static String text(Path csv) {
            return "read_csv('" + csv + "', all_varchar = true)";
        }
    }

    private HubFixture() {}

    /** Replaces a text that must be present, so that no test passes because its change was not made. */
    static String changed(String text, String from, String to) {
        assertThat(text).contains(from);
        return text.replace(from, to);
    }

    static HubRound round(Path folder, String hub) throws IOException {
        return HubRound.read(
                Files.writeString(folder.resolve("tasks.json"), hub), hub.contains("round_3") ? null : "2030-01-12");
    }

    static HubSubmission plan(Path folder, String hub, String yaml) throws IOException {
        HubRound round = round(folder, hub);
        return HubSubmission.plan(round, HubPreparation.prepare(round, SweepReader.parse("test", yaml), note -> {}));
    }

    static Written run(Path folder, String hub, String yaml) throws IOException, InterruptedException {
        HubRound round = round(folder, hub);
        Sweep sweep = HubPreparation.prepare(round, SweepReader.parse("test", yaml), note -> {});
        HubSubmission submission = HubSubmission.plan(round, sweep);
        ExportFormats exports = ExportFormats.NONE.with(submission);
        try (OutputFolder out = new OutputFolder(folder.resolve("out"), exports.fileNames());
                ResultWriter writer = new ResultWriter(sweep, out, exports)) {
            LocalExecutor.run(sweep, 2, writer::add);
            writer.publish();
            return new Written(
                    submission, writer.submissionOutcome(), out.path().resolve(submission.fileName()));
        }
    }

    /** Returns each row of the answer with spaces between its cells. */
    static List<String> query(String sql) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = duckDb.createStatement();
                ResultSet answer = statement.executeQuery(sql)) {
            while (answer.next()) {
                StringJoiner row = new StringJoiner(" ");
                for (int i = 1; i <= answer.getMetaData().getColumnCount(); i++) {
                    row.add(answer.getString(i));
                }
                rows.add(row.toString());
            }
        }
        return rows;
    }
}
