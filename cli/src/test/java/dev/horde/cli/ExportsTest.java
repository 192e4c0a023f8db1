package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportsTest {
    private static final String DECAY = """
        model: {compartments: {X: 100}, parameters: {k: 1, m: 1}, flows: {decay: X -> @ k * m * X}}
        time: {end: 2, every: 0.5}
        cases: {'=cmd|x': {}, süß: {m: 2}}
        uncertain: {k: 'uniform(0.1, 1)'}
        members: 3000
        quantiles: [0.05, 0.5]
        metrics: {left: final(X), never: first_time(X < 0)}
        """;

    @TempDir
    Path folder;

    private void run(String text, Object... more) throws IOException {
        CliDriver.run(Stream.concat(
                                Stream.of(
                                        "run",
                                        Files.writeString(folder.resolve("sweep.yaml"), text),
                                        "--direct",
                                        "--out",
                                        folder),
                                Stream.of(more))
                        .toArray())
                .expect(0);
    }

    @Test
    void duckDbFindsTheNumbersOfTheCsvInTheParquet() throws IOException, SQLException {
        run(DECAY + "baseline: süß\nsensitivity: true\nkeep: {members: 4, trajectories: 2}", "--parquet");
        for (String table :
                List.of("scenarios", "series", "metrics", "differences", "sensitivity", "members", "trajectories")) {
            try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
                    Statement query = duck.createStatement();
                    ResultSet found = query.executeQuery(
                            "select * from read_parquet('" + folder.resolve(table + ".parquet") + "')")) {
                for (Map<String, String> row : CliDriver.rows(folder.resolve(table + ".csv"))) {
                    assertThat(found.next()).isTrue();
                    for (Map.Entry<String, String> cell : row.entrySet()) {
                        Object value = found.getObject(cell.getKey());
                        if (value instanceof Number number) {
                            assertThat(number.doubleValue()).isEqualTo(Double.parseDouble(cell.getValue()));
                        } else {
                            // Only CSV needs the apostrophe that keeps a spreadsheet from a formula.
                            assertThat(value == null ? "" : value)
                                    .as("%s of %s", cell, table)
                                    .isEqualTo(cell.getValue().replace("'=", "="));
                        }
                    }
                }
                assertThat(found.next()).isFalse();
            }
        }
    }

    @Test
    void hubverseRowsCarryDatesAndTheQuantilesOfTheSeries() throws IOException {
        run(DECAY, "--hubverse", "2024-02-24", "--hubverse-unit", "week", "--hubverse-task", "location=US");
        Path hub = folder.resolve("hubverse.csv");
        assertThat(hub)
                .content()
                .startsWith(
                        "reference_date,target,horizon,target_end_date,location,scenario_id,output_type,output_type_id,value\n");
        assertThat(CliDriver.number(
                        hub,
                        "value",
                        "scenario_id=1",
                        "horizon=1",
                        "target_end_date=2024-03-02",
                        "location=US",
                        "output_type=quantile",
                        "output_type_id=0.05"))
                .isEqualTo(CliDriver.number(folder.resolve("series.csv"), "q0.05", "scenario=1", "time=1"));
    }

    @Test
    void keptMembersAreTheEnsemblesOwn() throws IOException {
        run(DECAY, "--keep-members", "all", "--keep-trajectories", 3);
        double[] rates = CliDriver.numbers(folder.resolve("members.csv"), "k", "scenario=0");
        double[] left = CliDriver.numbers(folder.resolve("members.csv"), "left", "scenario=0");
        assertThat(left)
                .hasSize(3000)
                .containsExactly(
                        DoubleStream.of(rates).map(k -> 100 * Math.exp(-2 * k)).toArray(), within(1e-5));
        assertThat(DoubleStream.of(left).average().orElseThrow())
                .isCloseTo(
                        CliDriver.number(folder.resolve("metrics.csv"), "mean", "scenario=0", "metric=left"),
                        within(1e-10));
        assertThat(CliDriver.numbers(folder.resolve("trajectories.csv"), "value", "scenario=0", "time=2"))
                .containsExactly(Arrays.copyOf(left, 3));

        run(DECAY + "keep: {members: 5, lowest: left}");
        assertThat(CliDriver.numbers(folder.resolve("members.csv"), "left", "scenario=0"))
                .containsExactlyInAnyOrder(
                        DoubleStream.of(left).sorted().limit(5).toArray());
    }
}
