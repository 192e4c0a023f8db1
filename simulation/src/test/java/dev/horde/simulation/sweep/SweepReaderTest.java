package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SweepReaderTest {
    private static final String MODEL = "model: {compartments: {X: 1}, parameters: {a: 1, b: 2, c: 3}}\n";
    private static final String BASE = MODEL + "time: {end: 1}\n";

    private static List<List<Double>> points(String more) {
        Sweep sweep = SweepReader.parse("test", BASE + more);
        return IntStream.range(0, sweep.size())
                .mapToObj(i -> DoubleStream.of(sweep.sweptValues(i)).boxed().toList())
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {from: 0, to: 0.4, step: 0.1}                 | 0 0.1 0.2 0.3 0.4
            {from: 1, to: 0, step: -0.4}                  | 1 0.6 0.2 0
            {from: 0, to: 1, step: 1/3}                   | 0 0.333333333333333 0.666666666666667 1
            {from: 0.1, to: 0.7, count: 4}                | 0.1 0.3 0.5 0.7
            {from: 1e-3, to: 10, count: 5, scale: log}    | 0.001 0.01 0.1 1 10
            [1/4, inf, -.inf]                             | 0.25 inf -inf
            """)
    void axesHaveExactDecimalsAndBothEnds(String axis, String values) {
        assertThat(points("sweep: {a: " + axis + "}").stream()
                        .map(point -> NumberText.exact(point.get(0)))
                        .collect(Collectors.joining(" ")))
                .isEqualTo(values);
    }

    @Test
    void outputTimesAreExactDecimals() {
        assertThat(SweepReader.parse("test", MODEL + "time: {start: -0.1, end: 0.35, every: 0.1}")
                        .experiment()
                        .times()
                        .outputs())
                .containsExactly(-0.1, 0.0, 0.1, 0.2, 0.3, 0.35);
    }

    @Test
    void theEngineChangesSlowestAndTheLastAxisFastest() {
        Sweep sweep = SweepReader.parse(
                "test",
                BASE
                        + "engine: [ode, ssa]\ncases: {low: {c: 0}, plain: }\nsweep: {a: [1, 2], b: [3, 4, 5]}\nmembers: 9");
        assertThat(sweep.size()).isEqualTo(24);
        assertThat(sweep.scenario(10))
                .isEqualTo(new Scenario(10, "ode", "plain", Map.of("a", 2.0, "b", 4.0, "c", 3.0), 1, 1));
        assertThat(sweep.scenario(12).members()).isEqualTo(9);
        assertThat(sweep.totalMembers()).isEqualTo(120);
    }

    @Test
    void axesThatMoveTogetherArePaired() {
        assertThat(points("design: {together: {a: [1, 2], b: {from: 5, to: 6, count: 2}}}"))
                .containsExactly(List.of(1.0, 5.0), List.of(2.0, 6.0));
    }

    @Property(tries = 20, seed = "1")
    void aLatinHypercubeHasOnePointInEachSlice(@ForAll @IntRange(min = 1, max = 200) int count, @ForAll int seed) {
        List<List<Double>> points = points("seed: " + seed
                + "\ndesign: {latin-hypercube: {a: [0, 1], b: {from: 1, to: 10, scale: log}}, points: " + count + "}");
        assertThat(points.stream().map(p -> (int) (p.get(0) * count)).distinct())
                .hasSize(count);
        assertThat(points.stream()
                        .map(p -> (int) (Math.log10(p.get(1)) * count))
                        .distinct())
                .hasSize(count);
    }

    @Test
    void sobolPointsAreThePublishedOnes() {
        assertThat(points("design: {sobol: {a: [0, 1], b: [0, 8]}, points: 4}"))
                .containsExactly(List.of(0.0, 0.0), List.of(0.5, 4.0), List.of(0.75, 2.0), List.of(0.25, 6.0));
    }

    @Test
    void aUsersNameShadowsBuiltIns() {
        SweepFixture run = SweepFixture.of(
                "model: {compartments: {x: pi + or * not + exp + exp(0)}, parameters: {pi: 3, or: 2, not: 5, exp: 7, inf: 0}}\ntime: {end: 1}");
        assertThat(run.mean("x", 0)).isEqualTo(21);
    }

    @Test
    void aStratifiedModelMatchesItsExpandedForm() {
        SweepFixture expanded = SweepFixture.of("""
                model:
                  compartments: {Sy: 90, So: 50, Iy: 1, Io: 0}
                  flows:
                    a: Sy -> Iy @ Sy * (0.02 * Iy + 0.004 * Io)
                    b: So -> Io @ So * (0.001 * Iy + 0.01 * Io)
                    c: Sy -> So @ Sy / 10
                time: {end: 3, every: 3}
                """);
        SweepFixture stratified = SweepFixture.of("""
                model:
                  strata: {age: [0-19, 20+]}
                  compartments:
                    S[age]: [90, 50]
                    I[age]: {20+: 0, 0-19: 1}
                  parameters:
                    C[age, age]: [[0.02, 0.004], [0.001, 0.01]]
                  flows:
                    a[age]: S[age] -> I[age] @ S[age] * sum(b in age, C[age, b] * I[b])
                    c[age]: S[age] -> S[age + 1] @ S[age] / 10
                time: {end: 3, every: 3}
                outputs: ["I[age]", I]
                """);
        assertThat(stratified.mean("I[20+]", 3)).isCloseTo(expanded.mean("Io", 3), withinPercentage(1e-9));
        assertThat(stratified.mean("I", 3))
                .isCloseTo(expanded.mean("Io", 3) + expanded.mean("Iy", 3), withinPercentage(1e-9));
    }

    @Test
    void aSettingOverridesCasesAxesAndDraws(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("s.yaml"),
                BASE + "cases: {one: {a: 5}}\nsweep: {b: [1, 2]}\nuncertain: {c: \"normal(0, 1)\"}\nmembers: 5");
        Sweep sweep = SweepReader.read(
                file, new Overrides("7", "9", List.of("ssa"), List.of("a=10", "b=20", "c=30"), Map.of()));
        assertThat(sweep.size()).isEqualTo(1);
        assertThat(PreparedExperiment.of(sweep.definition(), sweep.scenario(0)).parameters(sweep.scenario(0)))
                .containsExactly(10, 20, 30);
        assertThat(sweep.experiment().uncertain()).isEmpty();
        assertThat(sweep.experiment().seed()).isEqualTo(9);
        assertThat(sweep.totalMembers()).isEqualTo(7);
    }

    @Test
    void eachScenarioStopsByItselfAtItsPrecision() {
        Sweep sweep = SweepReader.parse("test", """
                model: {compartments: {X: spread * z}, parameters: {z: 0, spread: 1}}
                uncertain: {z: "normal(0, 1)"}
                sweep: {spread: [1, 2, 100]}
                time: {end: 1, at: [1]}
                metrics: {x: final(X)}
                precision: {metric: x, se: 0.02}
                members: 50000
                """);
        List<Integer> members = SweepFixture.of(sweep, 1).results().values().stream()
                .map(ScenarioStatistics::members)
                .toList();
        assertThat(members.get(0)).isBetween(2200, 3000);
        assertThat(members.get(1)).isBetween(9400, 10_800);
        assertThat(members.get(2)).isEqualTo(50_000);
        assertThat(SweepFixture.of(sweep, 3).results().values().stream().map(ScenarioStatistics::members))
                .isEqualTo(members);
    }

    @Property(tries = 300, seed = "1")
    void numbersReadBackExactly(@ForAll long bits) {
        double value = Double.longBitsToDouble(RandomStream.mix(bits));
        if (Double.isFinite(value)) {
            assertThat(Double.parseDouble(NumberText.exact(value))).isEqualTo(value);
        }
    }

    @Test
    void aStoredSweepKeepsItsVersionAndIsStillTheSameSweep() {
        Sweep current = SweepReader.parse("test", "model: {compartments: {X: 1}}\ntime: {end: 1}");
        String stored = current.text().replace("version: " + Version.NUMBER, "version: 0.1.0");
        assertThat(SweepReader.parseStored("id", stored).text()).isEqualTo(stored);
        assertThat(SweepReader.parseStored("id", stored).version()).isEqualTo("0.1.0");
        assertThat(SweepReader.parse("again", stored).version()).isEqualTo(Version.NUMBER);
        assertThat(current.hasText(stored)).isTrue();
        assertThat(current.hasText(stored.replace("end: 1", "end: 2"))).isFalse();
    }
}
