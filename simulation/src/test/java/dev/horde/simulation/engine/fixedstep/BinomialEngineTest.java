package dev.horde.simulation.engine.fixedstep;

import static dev.horde.simulation.SweepFixture.invalidInput;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BinomialEngineTest {
    private static String sweep(String model, double step, String rest) {
        return "model: {" + model + "}\nengine: binomial\nbinomial: {step: " + step + "}\n" + rest;
    }

    /** Four standard errors of the sd of these distributions are below 3% at 20,000 members. */
    private static void assertIsBinomial(SweepFixture run, String output, double time, double n, double p) {
        run.assertMeanIs(run.index(output, time), n * p);
        assertThat(run.sd(output, time)).isCloseTo(Math.sqrt(n * p * (1 - p)), withinPercentage(3));
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, 300, 1e9})
    void exitsCompeteSoThatALongStepOverdrawsNothing(double n) {
        SweepFixture run = SweepFixture.of(sweep(
                "compartments: {X: " + n
                        + ", A: 0, B: 0, C: 0}, flows: {a: X -> A @ X, b: X -> B @ 0.5 * X, c: X -> C @ 1.5 * X}",
                1,
                "time: {end: 1, every: 1}\nmembers: 20000"));
        assertIsBinomial(run, "X", 1, n, Math.exp(-3));
        assertIsBinomial(run, "A", 1, n, -Math.expm1(-3) / 3);
        assertIsBinomial(run, "B", 1, n, -Math.expm1(-3) / 6);
        assertIsBinomial(run, "C", 1, n, -Math.expm1(-3) / 2);
    }

    @ParameterizedTest
    @CsvSource({"1, 0.3, 4", "1, 0.25, 4", "0.3, 0.1, 3", "1, 0.2499999999, 4", "1, 5, 1"})
    void theTimeBetweenStopsIsCutIntoEqualStepsWithRatesFromTheirStarts(double end, double step, int steps) {
        SweepFixture run = SweepFixture.of(
                sweep("compartments: {X: 0}, equations: {X: t}", step, "time: {end: " + end + ", at: [" + end + "]}"));
        assertThat(run.mean("X", end)).isCloseTo(end * end * (steps - 1) / (2 * steps), within(1e-12));
    }

    @Test
    void jumpsOfInputsAndEventsAreStopsButSplineKnotsAndReportedInputsAreNot() {
        SweepFixture run = SweepFixture.of(sweep("""
                compartments: {X: 0, Y: 0, Z: 0}, equations: {X: burst, Y: curve}, events: [{at: 3.5, set: {Z: t}}],
                  inputs: {burst: {at: [0, 3.25, 3.5], values: [0, 8, 0]}, shown: {at: [0, 0.5], values: [1, 2]},
                    curve: {at: [0, 0.3, 1.7, 4], values: [0, 0.3, 1.7, 4], between: spline}}""", 1, "time: {end: 4, at: [3, 4]}\noutputs: [X, Y, Z, shown]"));
        assertThat(List.of(run.mean("X", 4), run.mean("Z", 4), run.mean("shown", 3)))
                .containsExactly(2.0, 3.5, 2.0);
        assertThat(run.mean("Y", 3)).isCloseTo(0 + 1 + 2, within(1e-12));
    }

    @Test
    void gammaNoiseHasTheLaplaceTransformOfItsDistribution() {
        SweepFixture run = SweepFixture.of(sweep(
                "compartments: {X: 1000}, flows: {decay: X -> @ 0.5 * X}, noise: {decay: 0.4}",
                0.1,
                "time: {end: 2, at: [2]}\nmembers: 20000"));
        run.assertMeanIs(run.index("X", 2), 1000 * Math.pow(1 + 0.5 * 0.16, -2 / 0.16));
    }

    @Test
    void aCompartmentThatNoFlowTouchesDriftsAsARealNumber() {
        SweepFixture run = SweepFixture.of(sweep(
                "compartments: {X: 0, U: -2.5}, flows: {birth: -> X @ exp(U)}, equations: {U: 0.1}, noise: {U: 0.3}",
                1,
                "time: {end: 4, at: [4]}\nmembers: 20000"));
        run.assertMeanIs(run.index("U", 4), -2.1);
        assertThat(run.sd("U", 4)).isCloseTo(0.6, withinPercentage(2));
        run.assertMeanIs(
                run.index("X", 4),
                IntStream.range(0, 4)
                        .mapToDouble(t -> Math.exp(-2.5 + (0.1 + 0.045) * t))
                        .sum());
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 60})
    void travelToEveryTownIsMultinomial(int towns) {
        SweepFixture run = SweepFixture.of("""
                model:
                  strata: {town: %d}
                  compartments: {"X[town]": "if(town == 2, 200, 0)", D: 0}
                  flows:
                    travel[a in town, b in town]: X[a] -> X[b] @ if(b <= 4, 0.1 * b, 0) * X[a]
                    death[town]: X[town] -> D @ X[town]
                engine: binomial
                binomial: {step: 1}
                time: {end: 1, at: [1]}
                outputs: ["X[1]", "X[4]", D, all: sum(X) + D, moved: incidence(travel)]
                members: 20000
                """.formatted(towns));
        assertThat(run.sweep().experiment().model().keepsArrays()).isEqualTo(towns > 4);
        assertIsBinomial(run, "X[1]", 1, 200, -Math.expm1(-2) * 0.05);
        assertIsBinomial(run, "X[4]", 1, 200, -Math.expm1(-2) * 0.2);
        assertIsBinomial(run, "D", 1, 200, -Math.expm1(-2) * 0.5);
        assertIsBinomial(run, "moved", 1, 200, -Math.expm1(-2) * 0.5);
        assertThat(List.of(run.mean("all", 1), run.sd("all", 1))).containsExactly(200.0, 0.0);
    }

    @Test
    void aFlowThatTakesNobodyIsPoisson() {
        SweepFixture run = SweepFixture.of(sweep(
                "compartments: {I: 3, V: 0}, flows: {shedding: I -> I + V @ 50 * I}",
                1,
                "time: {end: 1, at: [1]}\nmembers: 2000"));
        run.assertMeanIs(run.index("V", 1), 150);
    }

    @Test
    void conditionsAndMetricsSeeEachStep() {
        SweepFixture run = SweepFixture.of(sweep(
                "compartments: {X: 0, Y: 0}, equations: {X: 2}, events: [{when: X > 4.5, set: {X: 0, Y: Y + 1}}]",
                0.5,
                "time: {end: 6, at: [6]}\nmetrics: {top: peak(X), first: first_time(X > 2.5), area: integral(X)}"));
        assertThat(List.of(run.mean("Y", 6), run.metric("top"), run.metric("first"), run.metric("area")))
                .containsExactly(2.0, 5.0, 1.5, 13.5);
    }

    @Test
    void anInvalidRateFailsTheMemberByName() {
        SweepFixture run = SweepFixture.of(sweep(
                "compartments: {X: 100}, flows: {a: X -> @ 0.01 * X, b: X -> @ 0.001 * (1.5 - t) * X}",
                1,
                "time: {end: 5, at: [5]}\nmembers: 3"));
        assertThat(run.statistics().reason()).contains("at t = 2, the rate of b is -0.0");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "compartments: {X: 1, Y: 1}, flows: {a: X + Y -> @ 1} | takes 2 individuals at once",
                "compartments: {X: 1.5}, flows: {a: X -> @ 1} | needs a whole number",
                "compartments: {X: 1}, flows: {a: X -> @ 1}, equations: {X: 1} | an equation for a count",
                "compartments: {X: 1}, flows: {a: X -> @ 1}, noise: {X: 1} | cannot add noise to a count",
                "compartments: {X: 1}, flows: {X: X -> @ 1}, noise: {X: 1} | both a flow and a compartment",
                "compartments: {X: 1}, flows: {death: X -> @ 1}, noise: {deaht: 1} | did you mean 'death'"
            })
    void refusesWhatItCannotCarryOut(String model, String message) {
        assertThat(invalidInput(sweep(model, 1, "time: {end: 1}"))).hasMessageContaining(message);
    }

    @Test
    void otherEnginesRefuseNoiseOrSayThatTheyIgnoreIt() {
        String noisy = "model: {compartments: {X: 1}, flows: {a: X -> @ X}, noise: {a: 1}}\ntime: {end: 1}\nengine: ";
        assertThat(invalidInput(noisy + "ssa")).hasMessageContaining("ssa cannot run a model with 'noise'");
        assertThat(invalidInput(noisy + "binomial")).hasMessageContaining("binomial needs a 'step'");
        assertThat(SweepReader.parse("test", noisy + "ode").notes())
                .singleElement()
                .asString()
                .contains("ode ignores");
    }
}
