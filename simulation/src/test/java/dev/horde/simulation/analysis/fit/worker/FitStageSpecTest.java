package dev.horde.simulation.analysis.fit.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.ensemble.TaskResults;
import dev.horde.simulation.execution.BatchWorker;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.YamlWriter;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.SummaryCodec;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The stage in {@code v1} searches for the slope of a line through (1, 2.1), (2, 3.9) and (3, 6.2), from four starts.
 */
class FitStageSpecTest {
    private static final Path V1 = Path.of("src", "test", "resources", "v1");
    private static final Sweep STORED = SweepReader.read(V1.resolve("fit-stage.yaml"), Overrides.NONE);

    /** The least-squares slope: the sum of x y divided by the sum of x². */
    private static final double SLOPE = 28.5 / 14;

    private static List<FitOutcome> outcomes(Sweep stage, ScenarioStatistics statistics) {
        return TaskResults.of(stage.experiment().get(SweepKeys.TRIAL).orElseThrow(), stage.experiment(), statistics);
    }

    private static void assertAllFourFoundTheSlope(List<FitOutcome> outcomes) {
        assertThat(outcomes)
                .hasSize(4)
                .allSatisfy(outcome -> assertThat(outcome.point()[0]).isCloseTo(SLOPE, within(1e-5)));
    }

    @Test
    void aStageNeedsNeitherMetricsNorKeptMembersToReturnItsOutcomes() {
        Sweep stage = SweepReader.of(STORED.file().without(List.of("metrics", "keep")));
        assertThat(stage.experiment().metricNames())
                .containsExactly("coordinate_0", "coordinate_1", "objective", "accepted_moves");
        assertAllFourFoundTheSlope(outcomes(stage, SweepFixture.of(stage, 1).statistics()));
    }

    /** The stored summary is that of the first two members, as a checkpoint holds it. */
    @Test
    void aStageOfVersion1ResumesFromItsStoredSummary() throws IOException {
        Scenario scenario = new Scenario(0, "ode", null, Map.of(), 4, 2);
        PreparedExperiment prepared = PreparedExperiment.of(STORED.definition(), scenario);
        MergeableSummary summary = SummaryCodec.decode(Files.readAllBytes(V1.resolve("fit-stage-summary.bin")))
                .merge(new BatchWorker().run(prepared, scenario, 1));
        assertThat(STORED.experiment().metricNames()).containsExactly("trial_0_", "trial_1_", "trial_2_", "trial_3_");
        assertAllFourFoundTheSlope(outcomes(STORED, prepared.statistics(summary)));
    }

    @Test
    void aStageIsWrittenAsVersion1WroteIt() {
        MappingNode stored = STORED.file().section("trial");
        assertThat(YamlWriter.write(FitStageFormat.write(
                        STORED.experiment().get(SweepKeys.TRIAL).orElseThrow(), stored.span())))
                .isEqualTo(YamlWriter.write(stored));
    }

    /** The first member blows up. The other two run, but what they observe is not a number. */
    @ParameterizedTest
    @ValueSource(strings = {"[]", "[[1]]"})
    void eachFailedMemberHasItsOwnReason(String guides) {
        Sweep stage = SweepReader.parse("test", """
                model: {compartments: {X: 1}, parameters: {b: 1}, equations: {X: "if(b > 2, X^2, 0)"}}
                time: {end: 3, at: [3]}
                outputs: {y: "if(b > 2, X, sqrt(-X))"}
                uncertain: {b: "uniform(1, 5)"}
                members: 3
                trial: {method: poisson, weighted: false, fitted: 1, steps: 0, tolerance: 0, data: [[0, -1, 2, 1]],
                        points: [[1.5], [0.1], [0.2]], guides: %s}
                """.formatted(guides));
        assertThat(SweepFixture.of(stage, 1).statistics().reason())
                .contains("(2 members, first member 1): the model's value for an observation is not a number");
    }

    @Test
    void aStageWithMetricsOfItsOwnIsRejected() {
        MappingNode file = STORED.file()
                .mapValue("metrics", metrics -> metrics.mapping("metrics").with("peak", "peak(X)"));
        assertThatThrownBy(() -> SweepReader.of(file))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("'trial' does not match");
    }
}
