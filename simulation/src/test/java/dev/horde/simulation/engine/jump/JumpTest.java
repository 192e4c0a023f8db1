package dev.horde.simulation.engine.jump;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JumpTest {
    private static SweepFixture run(String engine, int members, String rest) {
        return SweepFixture.of("engine: " + engine + "\nmembers: " + members + "\n" + rest);
    }

    /** The sd of a near-normal sample has a standard error of sd / sqrt(2 n). */
    private static void assertMoments(SweepFixture result, String output, double time, double mean, double variance) {
        result.assertMeanIs(result.index(output, time), mean);
        assertThat(result.sd(output, time))
                .isCloseTo(
                        Math.sqrt(variance),
                        within(4 * Math.sqrt(variance / (2 * result.statistics().members()))));
    }

    @ParameterizedTest
    @CsvSource({"ssa, 200, 10000", "tau-leap, 200, 4000", "tau-leap, 5e6, 4000"})
    void pureDeathIsBinomial(String engine, double start, int members) {
        SweepFixture result = run(
                engine,
                members,
                "model: {compartments: {X: " + start
                        + "}, flows: {death: X -> @ X}}\ntime: {end: 1, every: 1}\ntau-leap: {epsilon: 0.005}");
        double p = Math.exp(-1);
        assertMoments(result, "X", 1, start * p, start * p * (1 - p));
    }

    /** A second-order step of size z = epsilon has an error of z^3 / 6, and there are 1 / z such steps. */
    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.025})
    void theBiasOfLeapsIsOfSecondOrder(double epsilon) {
        SweepFixture result = run(
                "tau-leap",
                20,
                "model: {compartments: {X: 1e13}, flows: {death: X -> @ X}}\n"
                        + "time: {end: 1, every: 1}\ntau-leap: {epsilon: "
                        + epsilon + "}");
        assertThat(result.mean("X", 1) / (1e13 * Math.exp(-1)) - 1)
                .isCloseTo(epsilon * epsilon / 6, withinPercentage(10));
    }

    @ParameterizedTest
    @CsvSource({"ssa, 50", "tau-leap, 1e6"})
    void immigrationAndDeathSettleAtAPoisson(String engine, double level) {
        SweepFixture result = run(
                engine,
                3000,
                "model: {compartments: {X: " + level + "}, flows: {in: -> X @ " + level
                        + ", out: X -> @ X}}\ntime: {end: 8, every: 8}");
        assertMoments(result, "X", 8, level, level);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ssa      | 2 * t                                   | 100
            ssa      | 10 * (1 + cos(2 * pi * t))              | 100
            ssa      | 1e4 * pulse(7, 0.001) / sqrt(2 * pi)    | 10
            ssa      | if(3 < t < 3.001, 5000, 0)              | 5
            ssa      | 30 / (1 + t)^2                          | 27.272727272727
            ssa      | 20 * exp(-t) * t^1.5                    | 26.553581
            tau-leap | 2000 * t                                | 100000
            tau-leap | 1e8 * pulse(7, 0.001) / sqrt(2 * pi)    | 100000
            """)
    void birthsAtARateThatVariesArePoisson(String engine, String rate, double mean) {
        SweepFixture result = run(
                engine,
                engine.equals("ssa") ? 20_000 : 500,
                "model:\n  compartments: {X: 0}\n  flows:\n    birth: -> X @ " + rate + "\ntime: {end: 10, every: 10}");
        assertMoments(result, "X", 10, mean, mean);
    }

    @Test
    void firstTimesAndIntegralsFollowEachJump() {
        SweepFixture result = run("ssa", 20_000, """
                model: {compartments: {X: 5}, flows: {death: X -> @ X}}
                time: {end: 60, every: 60}
                metrics: {gone: first_time(X == 0), lived: integral(X), weighed: integral(t * X)}
                """);
        result.assertMeanIs(result.index("gone"), 1 + 1 / 2.0 + 1 / 3.0 + 1 / 4.0 + 1 / 5.0);
        result.assertMeanIs(result.index("lived"), 5);
        result.assertMeanIs(result.index("weighed"), 5);
    }

    @Test
    void aConditionOnTimeAndStateChangesBetweenJumps() {
        SweepFixture result = run(
                "ssa",
                10,
                "model: {compartments: {X: 3}}\ntime: {end: 9}\nmetrics: {passed: first_time(t >= X + 0.5)}");
        assertThat(result.metric("passed")).isEqualTo(3.5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ssa", "tau-leap"})
    void anEventStopsGrowthAtItsThreshold(String engine) {
        SweepFixture result = run(engine, 100, """
                model:
                  compartments: {X: 0}
                  parameters: {on: 1}
                  flows: {birth: -> X @ 1e4 * on}
                  events: [{when: X >= 5000, set: {on: 0}}]
                time: {end: 1, every: 1}
                """);
        assertThat(result.mean("X", 1)).isCloseTo(5000, within(0.5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ssa", "tau-leap"})
    void aFlowNeverMakesACountNegative(String engine) {
        SweepFixture result = run(engine, 50, """
                model:
                  compartments: {X: 20001, Y: 0, W: 5000}
                  flows: {pair: 2 X -> Y @ X^2, drain: W -> @ 3e4}
                time: {end: 100, every: 100}
                metrics: {lowest: -peak(-W)}
                """);
        assertThat(List.of(
                        result.mean("X", 100), result.mean("Y", 100), result.mean("W", 100), result.metric("lowest")))
                .containsExactly(1.0, 10_000.0, 0.0, 0.0);
    }

    @Test
    void leapsFollowTheOdeInALargePopulation() {
        SweepFixture result = run("[ode, tau-leap]", 100, """
                model: {compartments: {S: 1e7, I: 1e4}, flows: {a: S -> I @ 0.5 * S * I / 1e7, b: I -> @ 0.2 * I}}
                time: {end: 60, every: 20}
                tau-leap: {max_steps: 2000}
                metrics: {peak: peak(I)}
                """);
        result.inScenario(1).assertMeanIs(result.index("I", 20), result.mean("I", 20));
        result.inScenario(1).assertMeanIs(result.index("peak"), result.metric("peak"));
    }

    @ParameterizedTest
    @CsvSource({
        "ssa, 3.5 - X, 'the rate of f is -0.5'",
        "tau-leap, 3.5 - X, 'the rate of f is -0.5'",
        "ssa, 1 - t, the rate of f is -",
        "ssa, 0 + 1 / X, infinite",
        "ssa, X + 1, out of steps"
    })
    void anInvalidRateFailsTheMember(String engine, String rate, String reason) {
        SweepFixture result = run(
                engine,
                3,
                "model: {compartments: {X: 0}, flows: {f: -> X @ " + rate
                        + "}}\ntime: {end: 100}\nssa: {max_steps: 1e4}");
        assertThat(result.statistics().failed()).isEqualTo(3);
        assertThat(result.statistics().reason()).contains(reason);
    }

    @Test
    void anInitialValueThatIsWholeExceptForRoundOffIsRounded() {
        assertThat(run("ssa", 1, "model: {compartments: {X: 0.07 * 100}}\ntime: {end: 1}")
                        .mean("X", 1))
                .isEqualTo(7);
    }

    @Test
    void aMemberDrawsTheSameNumbersInEveryScenario() {
        SweepFixture result = run("ssa", 40, """
                model: {compartments: {X: 50}, parameters: {unused: 0, k: 1}, flows: {death: X -> @ k * X}}
                uncertain:
                  k: uniform(0.5, 1)
                sweep: {unused: [1, 2]}
                time: {end: 1}
                """);
        assertThat(result.inScenario(1).mean("X", 1)).isEqualTo(result.mean("X", 1));
    }

    @Test
    void metricsOfADailyCycleAreNotAliased() {
        SweepFixture result = SweepFixture.of(
                "model: {compartments: {X: 100}, flows: {decay: X -> @ 1e-15 * X}}\nengine: ssa\ntime: {end: 1000}\n"
                        + "metrics: {sum: integral(X * (1 + cos(2 * pi * t))), top: peak(X * sin(2 * pi * t))}");
        assertThat(result.metric("sum")).isCloseTo(100_000, withinPercentage(0.01));
        assertThat(result.metric("top")).isCloseTo(100, withinPercentage(0.01));
    }

    /** The integral is 10 exp(-0.1) - E1(0.1), with E1 from Abramowitz and Stegun's table 5.1. */
    @Test
    void aRateMayDivideByTime() {
        SweepFixture result = SweepFixture.of("model: {compartments: {X: 0}, flows: {birth: -> X @ exp(-1 / t)}}\n"
                + "engine: ssa\ntime: {end: 10}\nmembers: 2000");
        result.assertMeanIs(result.index("X", 10), 10 * Math.exp(-0.1) - 1.8229240);
    }
}
