package dev.horde.output.tables;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableWriterTest {
    private static final Sweep SWEEP = SweepReader.parse("test", """
            model: {compartments: {X: 5}, parameters: {k: 1, m: 1}, flows: {decay: X -> @ k * m * X}}
            engine: ssa
            time: {end: 1, every: 0.5}
            uncertain: {m: 'uniform(0.5, 1)'}
            sweep: {k: [1, 2, 3, 4, -1]}
            members: 5
            quantiles: [0.5]
            metrics: {never: first_time(X < 0)}
            keep: {members: 2, trajectories: 2}
            """);

    @TempDir
    Path folder;

    /** Writes the scenarios in this order, and returns the bytes of each file as text. */
    private Map<String, String> write(List<Integer> order) throws IOException, InterruptedException {
        Map<Integer, ScenarioStatistics> results = new HashMap<>();
        LocalExecutor.run(SWEEP, 1, results::put);
        Map<String, String> files = new TreeMap<>();
        try (OutputFolder out = new OutputFolder(Files.createTempDirectory(folder, "out"), OutputFolder.RESULT);
                TableWriter writer = new TableWriter(SWEEP, out, new ExportFormats(true, Optional.empty()))) {
            for (int scenario : order) {
                writer.add(scenario, results.get(scenario));
            }
            writer.finish();
            for (String name : out.publish()) {
                files.put(name, Files.readString(out.path().resolve(name), ISO_8859_1));
            }
        }
        return files;
    }

    @Test
    void outputDoesNotDependOnArrivalOrder() throws IOException, InterruptedException {
        Map<String, String> inOrder = write(List.of(0, 1, 2, 3, 4));
        assertThat(inOrder).containsKeys("series.csv", "series.parquet", "members.parquet", "trajectories.parquet");
        assertThat(write(List.of(4, 3, 2, 1, 0))).isEqualTo(inOrder);
        assertThat(write(List.of(1, 0, 4, 2, 3))).isEqualTo(inOrder);
    }

    @Test
    void scenariosAfterAMissingOneAreStillWritten() throws IOException, InterruptedException {
        assertThat(write(List.of(3, 0, 2)).get("scenarios.csv").lines().map(line -> line.split(",", -1)[0]))
                .containsExactly("scenario", "0", "2", "3");
    }
}
