package dev.horde.simulation.engine.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DelayEquationTest {
    /** The solution of x' = -x(t - lag) with x = 1 before the start, by the method of steps. */
    private static double steps(double time, double lag) {
        return IntStream.rangeClosed(0, (int) (time / lag) + 1)
                .mapToDouble(k -> Math.pow((k - 1) * lag - time, k) / CombinatoricsUtils.factorialDouble(k))
                .sum();
    }

    private static double error(String settings, double lag) {
        return Math.abs(SweepFixture.of("model: {compartments: {X: 1}, equations: {X: \"-delay(X, " + lag
                                + ")\"}}\ntime: {end: 7, at: [7]}\node: {" + settings + "}")
                        .mean("X", 7)
                - steps(7, lag));
    }

    /** The lag is no multiple of a step, so the order holds only if the corners are carried forward. */
    @ParameterizedTest
    @CsvSource({"euler, 1", "rk4, 4"})
    void aFixedStepKeepsTheOrderOfItsMethod(String method, int order) {
        double coarse = error("method: " + method + ", step: 0.05", 0.7137);
        double fine = error("method: " + method + ", step: 0.00625", 0.7137);
        assertThat(Math.log(coarse / fine) / Math.log(8)).isCloseTo(order, within(0.25));
    }

    @ParameterizedTest
    @CsvSource({"tsit5, 1e-4", "tsit5, 1e-7", "tsit5, 1e-11", "rodas4, 1e-5", "rodas4, 1e-9"})
    void theErrorFollowsTheTolerance(String method, double rtol) {
        assertThat(error("method: " + method + ", rtol: " + rtol, 0.7137)).isLessThan(rtol);
        assertThat(error("method: " + method + ", rtol: " + rtol, 0.1)).isLessThan(rtol);
    }

    @Test
    void jumpsAreCarriedForwardByEachLag() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 0, Y: 0, Z: 0, N: 0}
                  equations: {Y: "delay(X, 1.3)", Z: "delay(delay(X, 1), 0.5) + delay(t > 3, 2)"}
                  events:
                    - {at: [2, 2.001], set: {X: 1000 - X}}
                    - {when: "delay(Y, 1) > 0.25", set: {N: t}}
                time: {end: 6, at: [3.3, 6]}
                outputs: [Y, Z, N, seen: "delay(X, 1.3)"]
                """);
        assertThat(run.mean("seen", 3.3)).isEqualTo(1000);
        assertThat(run.mean("Y", 6)).isCloseTo(1, within(1e-9));
        assertThat(run.mean("Z", 6)).isCloseTo(2, within(1e-9));
        assertThat(run.mean("N", 6)).isCloseTo(4.30025, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "t / 2 | 4 | 2",
                "C / 2 | 4 | 2",
                "0 | 4 | 4",
                "if(t < 3, 1, 2.5) | 4 | 1.5",
                "2 * max(0, t - 3) | 4 | 2",
                "9 | 4 | 0",
                "k | 4 | 3"
            })
    void aLagMayVary(String lag, double time, double earlier) {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {C: 0}
                  parameters: {k: 0}
                  equations: {C: 1}
                  events: [{at: 3.5, set: {k: 1}}]
                time: {end: 5, at: [4]}
                outputs: {seen: "delay(sin(5 * C), %s)"}
                """.formatted(lag));
        assertThat(run.mean("seen", time)).isCloseTo(Math.sin(5 * earlier), within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 900})
    void eachGroupAndMemberMayHaveItsOwnLag(int towns) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: %d}
                  compartments: {"X[town]": 1}
                  parameters: {scale: 1}
                  equations: {"X[town]": "-delay(X[town], scale * (1 + mod(town, 3)) / 2)"}
                time: {end: 7, at: [7]}
                uncertain: {scale: choice(0.9)}
                members: 3
                """.formatted(towns));
        assertThat(run.mean("X[1]", 7)).isCloseTo(steps(7, 0.9), within(1e-7));
        assertThat(run.mean("X[3]", 7)).isCloseTo(steps(7, 0.45), within(1e-7));
        assertThat(run.sd("X[2]", 7)).isZero();
    }

    @Test
    void aLongRunDoesNotUseUpItsSteps() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 1.2}
                  equations: {X: "0.2 * delay(X, 7) / (1 + delay(X, 7)^10) - 0.1 * X + 0.001 * (delay(X, 2.9) - delay(X, 4.3))"}
                time: {end: 2000}
                ode: {max_steps: 20000}
                metrics: {top: peak(X)}
                """);
        assertThat(run.metric("top")).isCloseTo(1.2, within(1e-9));
    }

    @Test
    void aNegativeLagFailsTheMember() {
        assertThat(SweepFixture.of("model: {compartments: {X: 1}, equations: {X: \"delay(X, 1 - t)\"}}\ntime: {end: 2}")
                        .statistics()
                        .reason())
                .contains("at t = 1, the lag of a delay is -");
    }
}
