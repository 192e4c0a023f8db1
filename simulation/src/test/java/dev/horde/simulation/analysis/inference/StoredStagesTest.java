package dev.horde.simulation.analysis.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.DataFixture;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.analysis.inference.worker.InferenceStageFormat;
import dev.horde.simulation.ensemble.TaskResults;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.YamlWriter;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads a stored stage of each method, with its packed data, as a topic or a data folder holds it. */
class StoredStagesTest {
    private static final Path STORED = Path.of("src", "test", "resources", "v2");
    private static final String SWEEP = """
            model: {compartments: {X: 0}, parameters: {slope: 1}, equations: {X: slope}, noise: {X: 0.1}}
            observe: {y: "normal(X, 0.5)"}
            data: data.csv
            time: {end: 3}
            fit: {parameters: {slope: [0, 5]}, starts: 2, iterations: 3, chains: 2, steps: 100, draws: 50}
            """;

    private static Path fileOf(String method) {
        return STORED.resolve("inference-" + method + ".yaml");
    }

    @BeforeAll
    static void recordMissingStages(@TempDir Path folder) throws IOException, InterruptedException {
        if (!Boolean.getBoolean("horde.record")) {
            return;
        }
        List<Sweep> stages = new ArrayList<>();
        for (String sweep : List.of(SWEEP.replace(" iterations: 3,", ""), SWEEP + "engine: sde\nsde: {step: 1}")) {
            new LikelihoodFitter(DataFixture.read(folder, sweep, "t,y\n1,2.1\n2,3.9\n3,6.2")).run(stage -> {
                stages.add(stage);
                return SweepFixture.of(stage, 1).statistics();
            });
        }
        for (Sweep stage : stages) {
            Path file = fileOf(stage.file()
                    .section("inference")
                    .require("method", "")
                    .scalar("")
                    .text());
            if (!Files.exists(file)) {
                Files.writeString(file, stage.text());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"search", "chain", "if2", "likelihood", "prediction"})
    void aStoredStageHasItsDataAndRuns(String method) throws IOException {
        Sweep stage = SweepReader.parseStored("stored", Files.readString(fileOf(method)));
        MappingNode keys = stage.file().section("inference");

        assertThat(IntStream.range(
                                0, stage.experiment().get(ExperimentKeys.DATA).size())
                        .mapToObj(stage.experiment().get(ExperimentKeys.DATA)::value))
                .containsExactly(2.1, 3.9, 6.2);
        assertThat(YamlWriter.write(InferenceStageFormat.write(
                        stage.experiment().get(SweepKeys.INFERENCE).orElseThrow(), keys.span())))
                .isEqualTo(YamlWriter.write(keys));
        SweepFixture run = SweepFixture.of(stage, 1);
        assertThat(run.statistics().failed()).isZero();
        if (method.equals("search")) {
            // The least-squares slope is the sum of x y divided by the sum of x².
            assertThat(TaskResults.of(
                                    stage.experiment().get(SweepKeys.INFERENCE).orElseThrow(),
                                    stage.experiment(),
                                    run.statistics())
                            .get(0)[0])
                    .isCloseTo(28.5 / 14, within(1e-5));
        }
    }
}
