package dev.horde.simulation.engine.trough;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.statistics.ScenarioWarning;
import java.util.List;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks troughs against closed forms where several populations feed one another, or are compared with each other. */
class CoupledTroughTest {
    private static final String PDE = "engine: pde\nspace: {size: [1]}\npde: {cells: 2}\n";

    private static List<String> warnings(SweepFixture run) {
        return run.statistics().warnings().stream().map(ScenarioWarning::detail).toList();
    }

    /** X falls at rate 0.4 for 120 days, and then grows at rate 0.5. Y stays large, and gives nothing back. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0     | Y / 1000 | ode | 0.01
            0     | Y / 1000 | pde | 2
            c * Y | 0        | ode | 0.01
            c * Y | 0        | pde | 2
            """)
    void aPopulationKeepsItsAccuracyBesideALargeOneThatItFlowsInto(
            String fromY, String growthOfY, String engine, double percent) {
        SweepFixture run = SweepFixture.of((engine.equals("pde") ? PDE : "") + """
                model:
                  compartments: {X: 10, Y: 1000}
                  parameters: {c: 0}
                  flows:
                    birth: -> X @ if(t < 120, 0.1, 1) * (X + %s)
                    death: X -> @ 0.49 * X
                    move: X -> Y @ 0.01 * X
                    growth: -> Y @ %s
                    loss: Y -> @ Y / 5000
                sweep: {c: [0, 1e-9]}
                time: {end: 216, at: [216]}
                """.formatted(fromY, growthOfY));
        assertThat(run.mean("X", 216)).isCloseTo(10, withinPercentage(percent));
    }

    /** Both fall at rate 0.2, so that Y = 0.01 t X. Then Y grows at rate 0.5, and X adds 0.01 X / 0.7 to it. */
    @ParameterizedTest
    @CsvSource({"300, 1e-25", "600, 1e-51"})
    void aPopulationThatIsFedWithinItsOwnRateGrowsBackOnTime(double days, String depth) {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 1, Y: 0, Others: 1e6}
                  flows:
                    death: X -> @ 0.2 * X
                    birth: -> Y @ if(t < %s, 0.05, 0.75) * Y + 0.01 * X
                    loss: Y -> @ 0.25 * Y
                time: {end: 900, at: [900]}
                metrics: {back: first_time(Y > 100)}
                """.formatted(days));
        double logStart = Math.log(0.01 * days + 0.01 / 0.7) - 0.2 * days;
        assertThat(run.metric("back")).isCloseTo(days + (Math.log(100) - logStart) / 0.5, within(1e-3));
        assertThat(warnings(run)).singleElement().asString().contains("falls below " + depth + " ");
    }

    @Test
    void aFeederThatHasEmptiedLeavesNoRoundOffInTheTrough() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 0, Q: 10}
                  flows:
                    release: Q -> X @ 20 * Q
                    birth: -> X @ if(t < 120, 0.1, 1) * X
                    death: X -> @ 0.5 * X
                time: {end: 216, at: [216]}
                """);
        assertThat(run.mean("X", 216)).isCloseTo(10 * 20 / 19.6, withinPercentage(0.01));
    }

    /** The arrivals pass through twelve stages of rate 1, so the last holds the regularised gamma function P(12, t). */
    @ParameterizedTest
    @ValueSource(strings = {"", "ode: {method: rodas4}\n", PDE})
    void aLongChainFillsFromTheBottomOfATroughWhenABorderOpens(String engine) {
        SweepFixture run = SweepFixture.of(engine + """
                model:
                  strata: {k: 12}
                  compartments: {"X[k]": 1, Y: 1}
                  parameters: {c: 1e-9}
                  flows:
                    infection: -> X[1] @ c * sum(X) + (t > 300) * Y
                    progress[k]: X[k] -> X[k + 1] @ X[k]
                    recovery: X[12] -> @ X[12]
                    birth: -> Y @ Y
                    death: Y -> @ Y * Y
                time: {end: 312, at: [312]}
                """);
        assertThat(run.mean("X[12]", 312)).isCloseTo(Gamma.regularizedGammaP(12, 12), withinPercentage(0.2));
    }

    @Test
    void aTownThatGrowsBackBesideAnEndemicOneGetsAWarningWithItsOwnDepth() {
        String sweep = """
                model:
                  compartments: {X: 10, Y: 1000}
                  equations:
                    X: if(t < %s, 0.1, 1) * X - 0.5 * X + (t < 0) * Y
                    Y: %s * Y + 1e-3 * X
                time: {end: 700}
                """;
        assertThat(warnings(SweepFixture.of(sweep.formatted(120, "0.001"))))
                .singleElement()
                .asString()
                .startsWith("X falls below 1e-19 ");
        assertThat(warnings(SweepFixture.of(sweep.formatted(250, "if(t < 250, -0.4, 0.01)"))))
                .singleElement()
                .asString()
                .containsPattern("falls below 1e-(40|42) ");
    }

    /** X starts 100 times as large as Y, and falls faster by 0.01. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Y > X                        | 460.517
            Y - X > 0                    | 460.517
            Y / (X + Y + 1e-300) > 0.5   | 460.517
            X < tiny                     | 420.472
            """)
    void aComparisonSeesTheTrueValuesInATrough(String condition, double expected) {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 100, Y: 1}
                  parameters: {tiny: 1}
                  equations: {X: "if(t < 600, -0.23, 1) * X", Y: "if(t < 600, -0.22, 1) * Y"}
                sweep: {tiny: [1e-40, 1]}
                time: {end: 610}
                metrics: {when: "first_time(%s)"}
                """.formatted(condition));
        assertThat(run.metric("when")).isCloseTo(expected, within(0.1));
    }

    @Test
    void anEventMovesTheTrueValueFromOneTroughToAnother() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 1, Y: 0}
                  equations: {X: "if(t < 600, -0.2, 0.1) * X", Y: 0.5 * Y}
                  events: [{at: 500, set: {Y: Y + X / 10}}]
                time: {end: 710}
                metrics: {back: first_time(Y > 1)}
                """);
        assertThat(run.metric("back")).isCloseTo(500 + (100 + Math.log(10)) / 0.5, within(1e-2));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", PDE})
    void importsThatHaveEndedStillExplainAWave(String engine) {
        SweepFixture run = SweepFixture.of(engine + """
                model:
                  compartments: {X: 10, Others: 1e6}
                  equations: {X: "if(t < 120, -0.4, 0.2) * X + if(119 < t < 121, 0.3, 0)"}
                time: {end: 150, at: [150]}
                """);
        assertThat(run.mean("X", 150)).isGreaterThan(100);
        assertThat(warnings(run)).isEmpty();
    }

    /** Town 2 falls by 10 or by 800 powers of e, while the others stay as they are. The last town fills from 0. */
    @ParameterizedTest
    @CsvSource({"10, 0", "800, 1"})
    void aTownOfALargeModelWarnsIfItUnderflows(int depth, int expected) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: 900}
                  compartments: {"X[town]": "if(town < 900, 100, 0)"}
                  flows:
                    birth[town]: -> X[town] @ if(town == 2 and t < %d, 0, 1) * X[town]
                    death[town]: X[town] -> @ X[town]
                    arrival: -> X[900] @ 1e-303 * X[1]
                time: {end: 900, at: [900]}
                outputs: [X]
                """.formatted(depth));
        assertThat(warnings(run)).hasSize(expected).allMatch(text -> text.startsWith("X[2] falls below 1e-298"));
    }
}
