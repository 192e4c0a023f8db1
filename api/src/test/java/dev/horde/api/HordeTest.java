package dev.horde.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Map;
import java.util.NoSuchElementException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HordeTest {
    private static final String DECAY = """
            model: {compartments: {X: 100}, parameters: {k: 1}, flows: {decay: X -> @ k * X}}
            engine: [ode, ssa]
            time: {end: 2, every: 0.5}
            sweep: {k: [0.5, 1]}
            members: 4000
            quantiles: [0.5]
            metrics: {left: final(X)}
            """;

    @TempDir
    Path folder;

    @Test
    void resultsAreFoundByName() throws InterruptedException {
        SweepResult result = Horde.inProcess().runText(DECAY);
        assertThat(result.scenarios()).extracting(ScenarioResult::engine).containsExactly("ode", "ode", "ssa", "ssa");
        ScenarioResult ode = result.scenario(0);
        assertThat(ode.sweptValues()).isEqualTo(Map.of("k", 0.5));
        assertThat(ode.outputNames()).containsExactly("X");
        assertThat(ode.series("X").stream().mapToDouble(Statistics::mean).toArray())
                .containsExactly(
                        ode.times().stream()
                                .mapToDouble(t -> 100 * Math.exp(-0.5 * t))
                                .toArray(),
                        within(1e-5));

        // The number left is binomial. Four standard errors: a right answer fails for about 1 seed in 16,000.
        double survival = Math.exp(-2);
        Statistics left = result.scenario(3).metric("left");
        assertThat(left.members()).isEqualTo(4000);
        assertThat(left.mean())
                .isCloseTo(100 * survival, within(4 * left.se()))
                .isEqualTo(result.scenario(3).at("X", 2).mean());
        assertThat(left.sd()).isCloseTo(Math.sqrt(100 * survival * (1 - survival)), withinPercentage(5));
        assertThat(left.quantile(0.5)).isEqualTo(13).isBetween(left.min(), left.max());
    }

    @Test
    void anUnknownNameTimeOrQuantileIsAnErrorThatListsTheKnownOnes() throws InterruptedException {
        SweepResult result = Horde.inProcess(1).runText(DECAY);
        assertThatThrownBy(() -> result.scenario(4))
                .isInstanceOf(NoSuchElementException.class)
                .hasMessageContaining("0 to 3");
        ScenarioResult scenario = result.scenario(0);
        assertThatThrownBy(() -> scenario.metric("X"))
                .isInstanceOf(NoSuchElementException.class)
                .hasMessageContaining("left");
        assertThatThrownBy(() -> scenario.at("X", 0.7))
                .isInstanceOf(NoSuchElementException.class)
                .hasMessageContaining("0, 0.5, 1, 1.5, 2");
        assertThatThrownBy(() -> scenario.metric("left").quantile(0.9))
                .isInstanceOf(NoSuchElementException.class)
                .hasMessageContaining("[0.5]");
    }

    @Test
    void anErrorInTheSweepHasItsCodePlaceAndHint() {
        InvalidSweepException invalid = catchThrowableOfType(
                InvalidSweepException.class, () -> Horde.inProcess().runText(DECAY.replace("members", "membres")));
        assertThat(invalid.problems())
                .containsExactly(new InvalidSweepException.Problem(
                        "unknown-key",
                        "sweep",
                        5,
                        1,
                        "'membres' is not a key of a sweep file",
                        "did you mean 'members'?"));
        assertThatThrownBy(() -> Horde.inProcess().run(folder.resolve("absent.yaml")))
                .isInstanceOf(InvalidSweepException.class)
                .hasMessageContaining("[file]");
    }

    @Test
    void failedMembersAndNotesAreReported() throws InterruptedException {
        SweepResult result = Horde.inProcess()
                .runText(
                        "model: {compartments: {X: 1}, parameters: {a: 1}, equations: {X: a * X^2}}\ntime: {end: 5}\nuncertain: {a: 'uniform(1, 2)'}");
        assertThat(result.failedMembers()).isEqualTo(1);
        assertThat(result.scenario(0).failureReason()).get().asString().startsWith("blew up");
        assertThat(result.scenario(0).at("X", 5).mean()).isNaN();
        assertThat(result.notes()).singleElement().asString().contains("one member");
    }

    @Test
    void aResultIsWrittenAsTablesAndAReportButNeverOverAUsersFile() throws IOException, InterruptedException {
        SweepResult result = Horde.inProcess().run(Files.writeString(folder.resolve("decay.yaml"), DECAY));
        assertThat(result.writeTo(folder.resolve("out")))
                .allMatch(Files::isRegularFile)
                .extracting(file -> file.getFileName().toString())
                .containsExactly("scenarios.csv", "series.csv", "metrics.csv", "report.html", "sweep-as-run.yaml");
        assertThat(folder.resolve("out/metrics.csv"))
                .content()
                .contains(
                        "3,ssa,1,left,4000," + result.scenario(3).metric("left").mean() + ",");

        Path own = Files.writeString(folder.resolve("series.csv"), "mine");
        assertThatThrownBy(() -> result.writeTo(folder))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("series.csv")
                .hasMessageNotContaining("--out");
        assertThat(own).hasContent("mine");
    }

    @Test
    void anInterruptStopsTheRun() {
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> Horde.inProcess().runText(DECAY.replace("4000", "1e9")))
                .isInstanceOf(InterruptedException.class);
    }

    /** This module's class path is that of a user of the API, so the other tests here ran without these libraries. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "org.apache.kafka.common.KafkaException",
                "org.apache.flink.util.FlinkException",
                "org.apache.avro.Schema"
            })
    void kafkaAndFlinkAreNotOnTheClassPath(String name) {
        assertThatThrownBy(() -> Class.forName(name)).isInstanceOf(ClassNotFoundException.class);
    }

    @Test
    void aSweepWithACalendarHasTheDateOfEachTime() throws Exception {
        String model = "model: {compartments: {X: 1}}\n";
        assertThat(Horde.inProcess(1)
                        .runText(model + "time: {start: 2024-02-24, end: 1, every: 1, unit: week}")
                        .scenario(0)
                        .dates())
                .containsExactly(LocalDate.of(2024, 2, 24), LocalDate.of(2024, 3, 2));
        assertThat(Horde.inProcess(1)
                        .runText(model + "time: {end: 1}")
                        .scenario(0)
                        .dates())
                .isEmpty();
    }
}
