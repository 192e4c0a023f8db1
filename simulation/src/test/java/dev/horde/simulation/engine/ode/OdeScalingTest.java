package dev.horde.simulation.engine.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests extreme scales: dynamics that are far faster than the time span, and amounts far below 1. */
class OdeScalingTest {

    /**
     * With 13 copies the member uses the scalar stiff stepper. At a rate of 1e13 the transient is too short for the
     * floating-point precision of time.
     */
    @ParameterizedTest
    @CsvSource({"1e7, 1", "1e9, 1", "1e9, 13", "1e13, 1"})
    void outputsAreAccurateJustAfterAnEventPerturbsAStiffState(double rate, int copies) {
        SweepFixture result = SweepFixture.of("""
                model:
                  strata: {i: %d}
                  compartments: {"X[i]": 0}
                  equations: {"X[j in i]": "%s * (1 - X[j])"}
                  events: [{at: 1000, set: {"X[i]": 50}}]
                time: {end: 2000, at: [1001, 1010, 1100]}
                outputs: {mean: "sum(j in i, X[j]) / %d"}
                metrics: {lowest: "-peak(-if(t > 1, mean, 1))"}
                """.formatted(copies, rate, copies));
        DoubleStream.of(1001, 1010, 1100)
                .forEach(t -> assertThat(result.mean("mean", t)).isCloseTo(1, within(1e-7)));
        assertThat(result.metric("lowest")).isCloseTo(1, within(1e-6));
    }

    /** Prothero and Robinson's problem, whose solution is sin(t). Even a long step ends on the solution. */
    @Test
    void aFastStateThatFollowsASlowOneIsRightBetweenSteps() {
        SweepFixture result =
                SweepFixture.of("model: {compartments: {X: 0}, equations: {X: 1e10 * (sin(t) - X) + cos(t)}}\n"
                        + "time: {end: 50, every: 0.37}");
        result.sweep()
                .experiment()
                .times()
                .outputs()
                .forEach(t -> assertThat(result.mean("X", t)).isCloseTo(Math.sin(t), within(1e-7)));
    }

    @Test
    void aFastBlowUpIsNotSteppedOver() {
        assertThat(SweepFixture.of("model: {compartments: {X: 1}, equations: {X: 'if(t > 1, 1e20 * X, 0)'}}\n"
                                + "time: {end: 2}")
                        .statistics()
                        .reason())
                .contains("grows without bound");
    }

    @Test
    void theDefaultToleranceScalesWithATinyInitialValue() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {S: 1 - seed, I: seed}
                  parameters: {seed: 1}
                  flows: {infection: S -> I @ S * I}
                sweep: {seed: [1e-3, 1e-12, 1e-21]}
                time: {end: 100}
                metrics: {half: first_time(I > 0.5)}
                """);
        double[] seeds = {1e-3, 1e-12, 1e-21};
        for (int i = 0; i < seeds.length; i++) {
            assertThat(result.inScenario(i).metric("half")).isCloseTo(Math.log(1 / seeds[i] - 1), within(1e-6));
        }
    }

    /** The terms of C's equation cancel, so its derivative is only round-off once A and B are in equilibrium. */
    @Test
    void aTinyUnrelatedStateDoesNotTightenOtherTolerances() {
        SweepFixture result = SweepFixture.of("""
                model:
                  compartments: {A: 750, B: 250, C: 0, Z: 1e-6}
                  flows: {on: A -> B @ 1e5 * A, off: B -> A @ 3e5 * B, loss: B -> @ 1e-4 * B}
                  equations: {C: 1e5 * A - 3e5 * B}
                time: {end: 8}
                """);
        assertThat(result.mean("A", 8)).isCloseTo(750 * Math.exp(-2e-4), within(1e-5));
    }
}
