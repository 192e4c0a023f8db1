package dev.horde.simulation.engine.fixedstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SdeEngineTest {
    private static SweepFixture run(String model, String settings, String rest) {
        return SweepFixture.of(
                "model: {" + model + "}\nengine: sde\nsde: {" + settings + "}\ntime: {end: 1, at: [1]}\n" + rest);
    }

    private static double order(DoubleUnaryOperator error, double step) {
        return Math.log(error.applyAsDouble(step) / error.applyAsDouble(step / 4)) / Math.log(4);
    }

    /**
     * With the same seed, the first noise term of any model has the same increments, so W is the path that drives X.
     */
    private static double[] finalValues(String model, double step) {
        return run(model, "step: " + step, "members: 4000\nmetrics: {x: final(X)}\nkeep: {trajectories: all}")
                .statistics()
                .retained()
                .trajectories()
                .rows()
                .stream()
                .mapToDouble(row -> row.values()[0])
                .toArray();
    }

    @Test
    void theStrongOrderIsOneHalfOnGeometricBrownianMotion() {
        DoubleUnaryOperator error = step -> {
            double[] wiener = finalValues("compartments: {X: 0}, noise: {X: 1}", step);
            double[] solved = finalValues("compartments: {X: 1}, equations: {X: 0.2 * X}, noise: {X: 0.8 * X}", step);
            return IntStream.range(0, solved.length)
                    .mapToDouble(i -> Math.abs(solved[i] - Math.exp(0.2 - 0.32 + 0.8 * wiener[i])))
                    .average()
                    .orElseThrow();
        };
        assertThat(order(error, 1.0 / 32)).isCloseTo(0.5, within(0.08));
    }

    @Test
    void theWeakOrderIsOne() {
        DoubleUnaryOperator error = step ->
                Math.abs(run("compartments: {X: 1e6}, flows: {decay: X -> @ 2 * X}", "step: " + step, "members: 2000")
                                .mean("X", 1)
                        - 1e6 * Math.exp(-2));
        assertThat(order(error, 1.0 / 16)).isCloseTo(1, within(0.05));
    }

    /** Four standard errors of the sd are 2%, and the bias of the step is a tenth of that. */
    @Test
    void demographicNoiseGivesTheVarianceOfTheJumpProcess() {
        double p = Math.exp(-2);
        assertThat(run("compartments: {X: 1e6}, flows: {decay: X -> @ 2 * X}", "step: 0.005", "members: 20000")
                        .sd("X", 1))
                .isCloseTo(Math.sqrt(1e6 * p * (1 - p)), withinPercentage(2.2));
    }

    @Test
    void noiseOnAFlowIsGaussianInItosSense() {
        SweepFixture run = run(
                "compartments: {X: 1000}, flows: {decay: X -> @ 0.5 * X}, noise: {decay: 0.4}",
                "step: 0.01, demographic: false",
                "members: 20000");
        double mean = 1000 * Math.pow(0.995, 100);
        run.assertMeanIs(run.index("X", 1), mean);
        assertThat(run.sd("X", 1))
                .isCloseTo(Math.sqrt(1e6 * Math.pow(0.995 * 0.995 + 0.0004, 100) - mean * mean), withinPercentage(2.5));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 60})
    void noFlowTakesMoreThanThereIs(int towns) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: %d}
                  compartments: {"S[town]": 2, "I[town]": 0.1}
                  flows:
                    infection[town]: S[town] -> I[town] @ 9 * S[town] * I[town]
                    recovery[town]: I[town] -> S[town] @ 30 * I[town]
                    travel[a in town, b in town]: I[a] -> I[b] @ I[a]
                engine: sde
                sde: {step: 0.1}
                time: {end: 2, at: [2]}
                outputs: {total: sum(S) + sum(I)}
                metrics: {lowest: "peak(sum(a in town, min(S[a], I[a]) < 0))"}
                members: 100
                """.formatted(towns));
        assertThat(run.metric("lowest")).isZero();
        assertThat(run.mean("total", 2)).isCloseTo(2.1 * towns, within(1e-10));
    }

    @Test
    void countingAFlowDoesNotChangeIt() {
        String model = "compartments: {X: 3, Y: 3}, flows: {a: X -> Y @ X}";
        assertThat(run(model, "step: 0.1", "members: 200\noutputs: [X, incidence(a)]")
                        .mean("X", 1))
                .isEqualTo(run(model, "step: 0.1", "members: 200").mean("X", 1));
    }

    @Test
    void saysThatNoiseIntoAnEmptyCompartmentIsCutOff() {
        assertThat(run("compartments: {X: 9, Y: 0}, flows: {a: X -> Y @ X}, noise: {a: 1}", "step: 0.1", "members: 2")
                        .sweep()
                        .notes())
                .singleElement()
                .asString()
                .contains("can run it backwards");
    }
}
